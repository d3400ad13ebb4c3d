#include "sample/rounding.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>
#include <variant>

#include "math/decimal.hpp"
#include "math/roots.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {
namespace {

// A float32 keeps any six digits. A seventh counts where it is a few of the float's own steps wide,
// so that values which were never rounded do not all pass by chance.
std::optional<double> as_typed(double single) {
  const double size = std::abs(single);
  if (!(size > 1e-15 && size < 1e15))
    return size == 0 || !std::isfinite(size) ? std::optional(single) : std::nullopt;
  DecimalPlace place = DecimalPlace::within(size * 1e-5);
  if (place.finer().size() > 0x1p-22 * size) place = place.finer();
  const double typed = place.typed(place.nearest(single));
  return static_cast<float>(typed) == static_cast<float>(single) ? std::optional(typed)
                                                                 : std::nullopt;
}

}  // namespace

bool has_typed_digits(const Samples::View& singles) {
  return std::visit(
      [&](const auto* data) {
        bool any_differs = false;
        const std::size_t distinct = singles.stride == 0 ? 1 : singles.size;
        for (std::size_t i = 0; i < std::min(distinct, singles.size); ++i) {
          if (i % (1U << 18U) == (1U << 18U) - 1) checkpoint();
          const double single = data[static_cast<std::ptrdiff_t>(i) * singles.stride];
          const std::optional<double> typed = as_typed(single);
          if (!typed) return false;
          any_differs = any_differs || (*typed != single && !std::isnan(single));
        }
        return any_differs;
      },
      singles.data);
}

void restore_typed_digits(std::span<double> singles) {
  if (!has_typed_digits({singles.data(), singles.size(), 1})) return;
  for (double& value : singles) value = as_typed(value).value_or(value);
}

// If most values recur, the step is the usual gap between those that do, which allows for a few off
// the grid. Otherwise it is the largest that divides every gap.
double recorded_step(std::vector<double> values) {
  std::ranges::sort(values);
  const double noise = 1e-9 * (values.back() - values.front());
  std::vector<double> gaps;
  std::vector<double> recurring;
  for (std::size_t i = 1; i < values.size(); ++i) {
    if (values[i] - values[i - 1] > noise) {
      gaps.push_back(values[i] - values[i - 1]);
    } else if (recurring.empty() || values[i] - recurring.back() > noise) {
      recurring.push_back(values[i]);
    }
  }
  if (gaps.empty()) return 0;
  std::ranges::sort(gaps);
  if (2 * gaps.size() < values.size() && recurring.size() > 2) {
    for (std::size_t i = 1; i < recurring.size(); ++i)
      recurring[i - 1] = recurring[i] - recurring[i - 1];
    recurring.pop_back();
    std::ranges::sort(recurring);
    return std::min(recurring[(recurring.size() - 1) / 2], gaps[gaps.size() / 2]);
  }
  if (gaps.size() < 5 && 2 * gaps.size() >= values.size()) return 0;  // they might divide by chance
  for (int parts = 1; parts <= 10; ++parts) {
    const double step = gaps.front() / parts;
    const auto is_multiple = [&](double gap) {
      return std::abs(std::remainder(gap, step)) < 2e-3 * step;
    };
    if (std::ranges::all_of(gaps, is_multiple)) return step;
  }
  return 0;
}

// A run's cell is as wide as the least step between the distinct values near it.
bool spread_runs(std::vector<double>& sorted, bool stay_positive) {
  std::vector<double> distinct;
  std::unique_copy(sorted.begin(), sorted.end(), std::back_inserter(distinct));
  if (distinct.size() == sorted.size()) return false;
  std::size_t begin = 0;
  for (std::size_t run = 0; run < distinct.size(); ++run) {
    std::size_t end = begin;
    while (end < sorted.size() && sorted[end] == distinct[run]) ++end;
    double step = stay_positive ? std::abs(distinct[run]) : infinity;
    for (std::size_t i = run - std::min<std::size_t>(run, 3); i <= run + 2; ++i) {
      if (i + 1 < distinct.size()) step = std::min(step, distinct[i + 1] - distinct[i]);
    }
    const auto count = static_cast<double>(end - begin);
    for (std::size_t i = 0; begin < end; ++i)
      sorted[begin++] += step * ((static_cast<double>(i) + 0.5) / count - 0.5);
  }
  return true;
}

}  // namespace caltol::detail
