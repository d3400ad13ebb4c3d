#include "bands/local_limits.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "math/roots.hpp"
#include "runtime/parallel.hpp"
#include "tabular/plain_limits.hpp"

namespace caltol::detail {
namespace {

// A local limit is from this many times the root of n residuals, chosen on benchmarks/bands.py. A
// narrower window follows a change of shape better, but its limit lies further out. It also expects
// at least a few values outside the content.
constexpr double window_for_shape = 6;
constexpr double window_for_spread = 7;
constexpr double least_outside_window = 4;

}  // namespace

Matrix local_limits(const Target& target, const Family& tails, std::span<const double> places,
                    Residuals residuals, Following what) {
  const double window = what == Following::shape ? window_for_shape : window_for_spread;
  const std::size_t n = places.size();
  const auto size = static_cast<std::size_t>(std::max(window * std::sqrt(static_cast<double>(n)),
                                                      least_outside_window / (1 - target.content)));
  if (3 * size > 2 * n) return {};
  const PlanPointer plan = pivotal_plan(tails, target, size, WithHints::no);
  PlainLimits limits(*plan);
  std::vector<std::array<double, 3>> knots;
  const std::size_t steps = std::min<std::size_t>(2 * n / size - 1, 100);
  for (std::size_t k = 0; k <= steps; ++k) {
    checkpoint();
    const std::size_t first = k * (n - size) / steps;
    const Interval nearby = limits(
        residuals.values.subspan(first, size),
        residuals.censored.empty() ? residuals.censored : residuals.censored.subspan(first, size),
        target.censoring);
    // Where the bounds hide a limit, the residuals nearby set none.
    if (nearby.status != Status::ok && residuals.censored.empty()) continue;
    const auto known = [&](double limit) {
      return nearby.status == Status::ok && std::isfinite(limit) ? limit : 0;
    };
    const std::array row{places[first + size / 2], target.has_lower() ? known(-nearby.lower) : 0,
                         target.has_upper() ? known(nearby.upper) : 0};
    if (knots.empty() || row[0] > knots.back()[0]) knots.push_back(row);
    for (std::size_t j = 1; j < 3; ++j) knots.back()[j] = std::max(knots.back()[j], row[j]);
  }
  Matrix local(knots.size(), 3);
  for (std::size_t i = 0; i < knots.size(); ++i) {
    for (std::size_t j = 0; j < 3; ++j) local(i, j) = knots[i][j];
  }
  return local;
}

double interpolate(std::span<const double> places, std::span<const double> values, double place) {
  if (places.empty()) return -infinity;
  const auto next =
      static_cast<std::size_t>(std::ranges::upper_bound(places, place) - places.begin());
  if (next == 0 || next == places.size()) return next == 0 ? values.front() : values.back();
  return std::lerp(values[next - 1], values[next],
                   (place - places[next - 1]) / (places[next] - places[next - 1]));
}

}  // namespace caltol::detail
