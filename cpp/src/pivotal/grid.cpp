#include "pivotal/grid.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "math/roots.hpp"

namespace caltol::detail {
namespace {

// For a step of up to three digits. All three values must fit, so a wide tolerance is safe.
std::optional<double> on_decimal_grid(double anchor, Step step, double steps, double noise) {
  DecimalPlace place = DecimalPlace::within(1.05 * step.size());
  const bool is_binary = 64 * lowest_bit(step.size()) > step.size();  // as sixteenths are: exact
  for (int digits = 1; digits <= 3; ++digits, place = place.finer()) {
    const auto holds = [&](double value) {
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
  if (const auto decimal = on_decimal_grid(anchor, step, steps, noise)) return *decimal;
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
  double furthest = anchor.beside_ties ? anchor.value : -infinity;
  Step chosen = step;
  double count = 0;
  for (const Step unit : {step, anchor.outer_step}) {
    const double steps = nearest_whole((limit - anchor.value) / unit.size());
    if (anchor.value + steps * unit.size() <= furthest) continue;
    furthest = anchor.value + steps * unit.size();
    chosen = unit;
    count = steps;
  }
  if (!(furthest > limit - 0.1 * step.size())) return limit;
  return std::max(limit, grid_point(anchor.value, chosen, count, noise));
}

}  // namespace caltol::detail
