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
  const std::size_t top = sign > 0 ? (n - 1) * sorted.step : 0;
  const auto stride = static_cast<std::ptrdiff_t>(sorted.step) * (sign > 0 ? -1 : 1);
  const auto value_at = [=, values = sorted.values + top](std::size_t depth) {
    return sign * values[static_cast<std::ptrdiff_t>(depth) * stride];
  };
  const auto is_bound_at = [=, marks = sorted.marks + top](std::size_t depth) {
    return Mark(marks[static_cast<std::ptrdiff_t>(depth) * stride]).is_censored();
  };
  std::size_t detects = 0;
  double count = 0;
  auto below = static_cast<double>(n);
  for (; detects < n && !is_bound_at(detects); ++detects)
    knots[detects] = {value_at(detects), ++count, --below};
  std::size_t stop = n;  // from here on, all are bounds
  while (stop > detects && is_bound_at(stop - 1)) --stop;
  // Without branches: each value is written as both kinds, and one of the two is overwritten.
  double step = 1;
  for (std::size_t depth = detects; depth < stop; ++depth) {
    const auto is_bound = static_cast<int>(is_bound_at(depth));
    below -= 1;
    count += step * (1 - is_bound);
    step *= 1 + is_bound / std::max(below, 1.0);
    knots[detects] = {value_at(depth), count, below};
    bounds[depth - detects] = {value_at(depth), detects};
    detects += static_cast<std::size_t>(1 - is_bound);
  }
  for (std::size_t depth = stop; depth < n; ++depth)
    bounds[depth - detects] = {value_at(depth), detects};
  if (n > 4096) checkpoint();
  bound_count_ = n - detects;
  bounds[bound_count_] = {0, n + 1};

  // A bound was below the part of its gap that lies above it, and not below the rest.
  const Bound* bound = bounds;
  for (; bound->detects_above < detects; ++bound) {
    const std::size_t j = bound->detects_above;
    if (const double gap = j > 0 ? knots[j - 1].value - knots[j].value : 0; gap > 0) {
      knots[j - 1].risk -= (bound->value - knots[j].value) / gap;
    }
  }
  knot_count_ = detects;
  if (bound->detects_above == detects) knots[knot_count_++] = {bound->value, 0, 0};
  knots[knot_count_ - 1].count = static_cast<double>(n);
}

double CensoredSample::order_statistic(bool upper, std::size_t depth) const {
  if (upper == far_is_upper()) return sorted_.at(upper ? size() - depth : depth - 1);
  return sign_ * (depth <= bound_count_ ? -infinity : knots_[size() - depth].value);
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
