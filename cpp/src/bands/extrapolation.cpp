#include "bands/extrapolation.hpp"

#include <algorithm>

namespace caltol::detail {
namespace {

// The most that the guideline allows past the data. It allows less if the product changed
// significantly under accelerated conditions, which these data cannot show.
struct Allowance {
  double share_of_period;
  double years;
};

Allowance allowance_for(Storage storage) {
  if (storage == Storage::room) return {1, 1};
  return storage == Storage::refrigerated ? Allowance{0.5, 0.5} : Allowance{0, 0};
}

double units_in_a_year(TimeUnit unit) {
  constexpr double days = 365.25;
  if (unit == TimeUnit::day) return days;
  if (unit == TimeUnit::week) return days / 7;
  return unit == TimeUnit::month ? 12 : 1;
}

}  // namespace

void cap_extrapolation(ShelfLife& life, Storage storage, std::optional<TimeUnit> unit) {
  life.starts_late =
      life.first > std::ranges::max(life.lines, {}, &LotLine::last).last - life.first;
  const Allowance allowance = allowance_for(storage);
  double beyond = allowance.share_of_period * (life.covered - (life.starts_late ? life.first : 0));
  if (unit) beyond = std::min(beyond, allowance.years * units_in_a_year(*unit));
  life.cap = life.covered + beyond;
  life.allowed = std::min(life.time, life.cap);
}

}  // namespace caltol::detail
