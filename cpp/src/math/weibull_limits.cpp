#include "math/weibull_limits.hpp"

#include <algorithm>
#include <cmath>

#include "math/gamma.hpp"
#include "math/normal.hpp"
#include "math/roots.hpp"

namespace caltol::detail {
namespace {

// The standardised quantile with this share above it.
double extreme_quantile(double above) { return std::log(-std::log(above)); }

// The standard error of its estimate, times the root of n, in a large sample.
double extreme_error(double quantile) {
  return std::sqrt(1.109 + quantile * (0.608 * quantile - 0.514));
}

struct Range {
  double from;
  double to;
};

// The values of v for which exp(-v ratio) - exp(-v) is at least the content, with ratio < 1. The
// log of that difference is concave, so Newton's method reaches each root from outside.
Range holding(double content, double log_ratio) {
  const double ratio = std::exp(log_ratio);
  const double rest = -std::expm1(log_ratio);
  const double goal = std::log(content);
  const auto excess = [&](double v) { return std::log(-std::expm1(-v * rest)) - v * ratio - goal; };
  const double least = -std::log1p(-content);
  if (!(ratio > 1e-280)) return {least, infinity};
  if (!(rest > 0 && excess(-log_ratio / rest) > 0)) return {0, 0};
  const auto root_from = [&](double v) {
    for (int round = 0; round < 60; ++round) {
      const double step = excess(v) / (rest / std::expm1(v * rest) - ratio);
      v -= step;
      if (!(std::abs(step) > 1e-7 * v)) break;
    }
    return v;
  };
  return {root_from(least), root_from(-goal / ratio)};
}

}  // namespace

// The trapezoid rule in log z, outward from the mode until the density has fallen by exp(depth).
void WeibullLimits::place_nodes(const Sample& sample, double step, double depth, void (*pause)()) {
  const std::span<const double> standardised = sample.standardised;
  const auto failures = static_cast<double>(sample.failures);
  double sum = 0;
  for (const double a : standardised.first(sample.failures)) sum += a;
  const double top = *std::ranges::max_element(standardised);
  constexpr double furthest = 30;  // in log z
  nodes_.clear();
  double total = 0;
  for (const int direction : {1, -1}) {
    for (int i = std::min(direction, 0);; i += direction) {
      if (standardised.size() > 10'000) pause();
      const double z = std::exp(i * step);
      double terms = 0;
      for (const double a : standardised) terms += std::exp((a - top) * z);
      const double log_sum = top * z + std::log(terms);
      const double log_density =
          (failures - 1) * i * step + (z - 1) * sum - shape_ * (log_sum - std::log(failures));
      if (!(log_density > -depth) || std::abs(i * step) > furthest) break;
      nodes_.push_back({z, log_sum, std::exp(log_density)});
      total += nodes_.back().weight;
    }
  }
  for (Node& node : nodes_) node.weight /= total;
}

double WeibullLimits::miss(Standardised limits, const Goal& goal) const {
  const double lower_hazard = -std::log1p(-goal.below);
  const double upper_hazard = goal.above > 0 ? -std::log(goal.above) : 0;
  const bool for_content = goal.below > 0 && goal.above > 0 && !goal.each_tail;
  double chance = 0;
  for (const Node& node : nodes_) {
    const auto unit_at = [&](double limit) { return std::exp(node.log_sum - limit * node.z); };
    Range hit{0, infinity};  // of W
    if (for_content) {
      hit = holding(1 - goal.below - goal.above, (limits.lower - limits.upper) * node.z);
      hit = {hit.from * unit_at(limits.upper), hit.to * unit_at(limits.upper)};
    } else {
      if (goal.above > 0) hit.from = upper_hazard * unit_at(limits.upper);
      if (goal.below > 0) hit.to = lower_hazard * unit_at(limits.lower);
    }
    const double outside =
        incomplete_gamma(shape_, hit.from).below + incomplete_gamma(shape_, hit.to).above;
    chance += node.weight * (hit.from < hit.to ? outside : 1);
  }
  return chance;
}

// Each limit lies the same number of standard errors beyond its fitted quantile.
WeibullLimits::Standardised WeibullLimits::operator()(const Sample& sample, const Goal& goal,
                                                      void (*pause)()) {
  const auto failures = static_cast<double>(sample.failures);
  shape_ = failures + sample.extra_failures;
  const bool two_sided = goal.below > 0 && goal.above > 0;
  const double low = goal.below > 0 ? std::log(-std::log1p(-goal.below)) : 0;
  const double high = goal.above > 0 ? extreme_quantile(goal.above) : 0;
  // Where most values are censored, the failures lie far below the fitted scale.
  const double centre = std::log(failures / static_cast<double>(sample.standardised.size()));
  // The chance of a miss turns over within 1 / |quantile| standard deviations of log z, and for two
  // sides it has a corner.
  const double steepness =
      std::hypot(1.0, 0.78 * (std::max(std::abs(low - centre), std::abs(high - centre)) + 2));
  const double risk = std::min(goal.confidence, 1 - goal.confidence);
  place_nodes(sample, (two_sided ? 0.3 : 0.7) / (std::sqrt(failures) * steepness),
              12 - std::log(risk), pause);
  const auto limits_at = [&](double position) {
    const double errors = std::sinh(position) / std::sqrt(failures);
    return Standardised{low - errors * extreme_error(low - centre),
                        high + errors * extreme_error(high - centre)};
  };
  const double allowed = std::log1p(-goal.confidence);
  const auto spare = [&](double position) {
    return allowed - std::log(std::clamp(miss(limits_at(position), goal), 1e-300, 1.0));
  };
  return limits_at(root_near(spare, std::asinh(normal_quantile(goal.confidence)), 0.4, 1e-7));
}

}  // namespace caltol::detail
