#include "posterior/knots.hpp"

#include <algorithm>
#include <cmath>

#include "math/quantile.hpp"

namespace caltol::detail {

PriorShape::PriorShape(const Prior& prior) {
  if (const auto* normal = std::get_if<NormalPrior>(&prior)) {
    mean = normal->mean;
    sd = normal->sd;
  } else if (const auto* uniform = std::get_if<UniformPrior>(&prior)) {
    low = uniform->low;
    high = uniform->high;
  }
}

bool order_priors(PriorShape& lower, PriorShape& upper) {
  upper.low = std::max(upper.low, lower.low);
  lower.high = std::min(lower.high, upper.high);
  return lower.low < upper.high;
}

// The log density's slope in piece i is eta (n tau - count_below(i)) - (q - mean) / sd^2.
std::optional<double> posterior_mode(const Knots& knots, double tau, double eta,
                                     const PriorShape& prior) {
  const double expected = expected_count(knots.n, tau);
  // Where the slope of a piece's formula is zero, inside the piece or not.
  const auto peak = [&](std::size_t piece) {
    const double slope = expected - knots.count_below(piece);
    if (prior.sd == infinity) return slope > 0 ? infinity : -infinity;
    return slope == 0 ? prior.mean : prior.mean + slope * (eta * prior.sd) * prior.sd;
  };
  const std::size_t size = knots.values.size();
  const std::size_t rising =
      last_true([&](std::size_t piece) { return peak(piece) > knots.values[piece - 1]; }, 0, size);
  const double mode = rising < size ? std::min(peak(rising), knots.values[rising]) : peak(size);
  const double clipped = std::clamp(mode, prior.low, prior.high);
  if ((clipped < knots.values.front() && knots.count_below(0) > 0) ||
      (clipped > knots.values.back() && knots.count_below(size) < knots.n)) {
    return std::nullopt;
  }
  return clipped;
}

}  // namespace caltol::detail
