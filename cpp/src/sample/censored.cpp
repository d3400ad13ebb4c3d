#include "sample/censored.hpp"

#include <algorithm>
#include <array>

#include "math/roots.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {

// Each bound hands its share to the values below it, so the step grows by r / (r - 1) where it is
// one of r that are left.
void CensoredSample::assign(const MarkedValues& sorted, Censoring censoring) {
  const std::size_t n = sorted.n;
  const double sign = censoring == Censoring::left ? 1 : -1;
  sorted_ = sorted;
  sign_ = sign;
  if (knots_.size() <= n) knots_.resize(n + 1);
  if (bounds_.size() <= n) bounds_.resize(n + 1);
  Knot* const knots = knots_.data();
  Bound* const bounds = bounds_.data();
  std::size_t detects = 0;
  std::size_t hidden = 0;
  for (std::size_t depth = 0; depth < n; ++depth) {
    const std::size_t rank = sign > 0 ? n - 1 - depth : depth;
    const auto is_bound = static_cast<std::size_t>(sorted.mark(rank).is_censored());
    knots[detects].value = bounds[hidden].value = sign * sorted.at(rank);
    bounds[hidden].detects_above = detects;
    hidden += is_bound;
    detects += 1 - is_bound;
  }
  checkpoint();
  bound_count_ = hidden;
  bounds[hidden] = {0, n + 1};

  double step = 1;
  double count = 0;
  auto left = static_cast<double>(n);
  const Bound* bound = bounds;
  for (std::size_t j = 0; j < detects; ++j) {
    for (; bound->detects_above == j; ++bound) {
      step *= left / (left - 1);
      left -= 1;
      // It was below the part of the last gap that lies above it, and not below the rest.
      if (const double gap = j > 0 ? knots[j - 1].value - knots[j].value : 0; gap > 0) {
        knots[j - 1].risk -= (bound->value - knots[j].value) / gap;
      }
    }
    count += step;
    left -= 1;
    knots[j].count = count;
    knots[j].risk = left;
  }
  knot_count_ = detects;
  if (bound->detects_above == detects) knots[knot_count_++].value = bound->value;
  knots[knot_count_ - 1].count = static_cast<double>(n);
}

double CensoredSample::order_statistic(bool upper, std::size_t depth) const {
  if (upper == far_is_upper()) return sorted_.at(upper ? size() - depth : depth - 1);
  return sign_ * (depth <= bound_count_ ? -infinity : knots_[size() - depth].value);
}

double CensoredSample::extreme(bool upper) const {
  if (upper == far_is_upper() && !detects().empty()) return sign_ * knots_[0].value;
  return sorted_.at(upper ? size() - 1 : 0);
}

std::size_t CensoredSample::count_beyond(double limit, bool upper) const {
  std::size_t count = 0;
  const double turned = sign_ * limit;
  if (upper == far_is_upper()) {
    while (count < detects().size() && knots_[count].value > turned) ++count;
  } else {
    while (count < size() && sign_ * sorted_.at(upper ? size() - 1 - count : count) < turned)
      ++count;
  }
  return count;
}

}  // namespace caltol::detail
