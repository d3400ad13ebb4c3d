#include "pivotal/grid.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "math/roots.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {
namespace {

// For a step of up to three digits. All three values must fit, so a wide tolerance is safe.
std::optional<double> on_decimal_grid(double anchor, Step step, double steps, double noise) {
  DecimalPlace place = DecimalPlace::within(1.05 * step.size());
  const bool is_binary = 64 * lowest_bit(step.size()) > step.size();  // as sixteenths are: exact
  for (int digits = 1; digits <= 3; ++digits, place = place.finer()) {
    const auto holds = [&](double value) {
      if (place.holds(value, 0)) return true;
      const double error = 2 * noise + (is_binary ? 0 : 16 * lowest_bit(value));
      return place.holds(value, std::min(place.size() / 16, error));
    };
    if (holds(anchor) && holds(step.outer) && holds(step.inner)) {
      const double unit = place.nearest(step.outer) - place.nearest(step.inner);
      return place.typed(place.nearest(anchor) + steps * unit);
    }
  }
  return std::nullopt;
}

}  // namespace

double grid_point(double anchor, Step step, double steps, double noise) {
  if (!(step.size() > 1e-290 && step.size() < 1e290 && std::abs(steps) < 1e5)) {
    return steps == 0 ? anchor : anchor + steps * step.size();
  }
  if (const auto decimal = on_decimal_grid(anchor, step, steps, noise)) {
    // A float32 that was widened to a double stays inside its own limit, and still meets its
    // digits.
    return is_at(anchor, *decimal) ? std::max(anchor, *decimal) : *decimal;
  }
  // Any grid has some decimal points: 110 is a mean of three whole numbers.
  const double point = anchor + steps * step.size();
  const double magnitude = std::max({std::abs(anchor), std::abs(step.outer), std::abs(step.inner)});
  const double error = (1 + 2 * std::abs(steps)) * (noise + 4e-16 * magnitude);
  const DecimalPlace place = DecimalPlace::within(std::min(1e6 * error, 1e300));
  if (place.size() < step.size() && place.holds(point, error))
    return place.typed(place.nearest(point));
  return steps == 0 ? anchor : point + std::max(error, 1e-9 * std::abs(steps) * step.size());
}

double snap_outward(double limit, const Anchor& anchor, Step step, double noise) {
  // Next to a tied value the grid may have coarsened, and the nearest observed value be the next
  // point of it.
  const std::array<Step, 2> units{step, anchor.outer_step};
  std::array<double, 3> counts{};
  std::array<double, 3> points{0, 0, anchor.beside_ties ? anchor.value : -infinity};
  for (std::size_t i = 0; i < units.size(); ++i) {
    counts[i] = nearest_whole((limit - anchor.value) / units[i].size());
    points[i] = anchor.value + counts[i] * units[i].size();
  }
  // Chosen by index, since a branch here would be mispredicted.
  std::size_t best = 2 * static_cast<std::size_t>(points[2] >= points[0]);
  best += (1 - best) * static_cast<std::size_t>(points[1] > points[best]);
  const double furthest = points[best];
  if (!(furthest > limit - 0.1 * step.size())) return limit;
  return std::max(limit, grid_point(anchor.value, units[best % 2], counts[best], noise));
}

}  // namespace caltol::detail
