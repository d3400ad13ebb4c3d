#include <algorithm>
#include <cmath>

#include "bootstrap/calibrate.hpp"
#include "math/normal.hpp"
#include "math/quantile.hpp"
#include "sample/moments.hpp"

namespace caltol::detail {
namespace {

// Silverman's rule of thumb.
double bandwidth(std::span<const double> sorted) {
  const double sd = moments(sorted, sorted.front(), sorted.back()).sd;
  const double robust = (sample_quantile(sorted, 0.75) - sample_quantile(sorted, 0.25)) / 1.34;
  return 0.9 * (robust > 0 ? std::min(sd, robust) : sd) *
         std::pow(static_cast<double>(sorted.size()), -0.2);
}

// A quantile deep in a gap has no value within reach of the kernel, so the kernel is widened to
// reach the nearest one.
double density_at(std::span<const double> sorted, double tau, double width) {
  const double q = sample_quantile(sorted, tau);
  const auto above = std::ranges::lower_bound(sorted, q);
  width = std::max(width, above == sorted.begin() ? 0 : std::min(*above - q, q - *(above - 1)));
  double sum = 0;
  in_blocks(std::span<const double>{std::ranges::lower_bound(sorted, q - 8 * width),
                                    std::ranges::upper_bound(sorted, q + 8 * width)},
            [&](std::span<const double> block) {
              for (const double value : block) {
                const double z = (value - q) / width;
                sum += std::exp(-z * z / 2);
              }
            });
  return normal_peak * sum / static_cast<double>(sorted.size()) / width;
}

}  // namespace

// For two sides, the sum of the densities over the sum of the variances.
double plug_in_rate(std::span<const double> sorted, const Target& target) {
  const double width = bandwidth(sorted);
  const double lower = target.has_lower() ? density_at(sorted, target.below, width) : 0;
  const double upper = target.has_upper() ? density_at(sorted, 1 - target.above, width) : 0;
  return (lower + upper) / (target.below * (1 - target.below) + target.above * (1 - target.above));
}

}  // namespace caltol::detail
