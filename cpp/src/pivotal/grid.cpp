#include "pivotal/grid.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "math/decimal.hpp"

namespace caltol::detail {
namespace {

// For a step of up to three digits. All three values must fit, so a wide tolerance is safe.
std::optional<double> on_decimal_grid(double anchor, Step step, double steps, double noise) {
  DecimalPlace place = DecimalPlace::within(1.05 * step.size());
  const bool is_binary = 64 * lowest_bit(step.size()) > step.size();  // as sixteenths are: exact
  for (int digits = 1; digits <= 3; ++digits, place = place.finer()) {
    const auto multiple = [&](double value) {
      const double error = 2 * noise + (is_binary ? 0 : 16 * lowest_bit(value));
      return place.multiple(value, std::min(place.size() / 16, error));
    };
    const auto start = multiple(anchor);
    const auto outer = multiple(step.outer);
    const auto inner = multiple(step.inner);
    if (start && outer && inner) return place.typed(*start + steps * (*outer - *inner));
  }
  return std::nullopt;
}

}  // namespace

double grid_point(double anchor, Step step, double steps, double noise) {
  if (!(step.size() > 1e-290 && step.size() < 1e290)) {
    return steps == 0 ? anchor : anchor + steps * step.size();
  }
  if (const auto decimal = on_decimal_grid(anchor, step, steps, noise)) return *decimal;
  // Any grid has some decimal points: 110 is a mean of three whole numbers.
  const double point = anchor + steps * step.size();
  const double magnitude = std::max({std::abs(anchor), std::abs(step.outer), std::abs(step.inner)});
  const double error = (1 + 2 * std::abs(steps)) * (noise + 4e-16 * magnitude);
  const DecimalPlace place = DecimalPlace::within(std::min(1e6 * error, 1e300));
  if (place.size() < step.size()) {
    if (const auto multiple = place.multiple(point, error)) return place.typed(*multiple);
  }
  return steps == 0 ? anchor : point + std::max(error, 1e-9 * std::abs(steps) * step.size());
}

}  // namespace caltol::detail
