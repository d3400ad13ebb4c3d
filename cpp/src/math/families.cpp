#include "math/families.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "math/binomial.hpp"
#include "math/gamma.hpp"
#include "math/roots.hpp"

namespace caltol::detail {
namespace {

double mean_of(std::span<const double> values) {
  double sum = 0;
  for (const double value : values) sum += value;
  return sum / static_cast<double>(values.size());
}

// log a - digamma(a), by the recurrence up to 12 and the asymptotic series from there.
double log_less_digamma(double a) {
  double shifted = a;
  double sum = 0;
  while (shifted < 12) sum += 1 / shifted++;
  const double w = 1 / (shifted * shifted);
  return std::log(a / shifted) + sum + 0.5 / shifted +
         w * (1.0 / 12 - w * (1.0 / 120 - w * (1.0 / 252 - w * (1.0 / 240 - w / 132))));
}

}  // namespace

double log_share(double value, double largest) {
  return value > largest / 2 ? std::log1p((value - largest) / largest)
                             : std::log(value) - std::log(largest);
}

// The shape solves log a - digamma(a) = log(mean) - mean(log). That is between 1 / (2 a) and 1 / a,
// and so nearly linear in 1 / a that the secant method needs a few steps.
ShapeAndScale gamma_fit(std::span<const double> logs) {
  const double centre = mean_of(logs);
  const double shift = centre > -500 ? centre : 0;
  double excess = 0;
  for (const double log : logs) {
    const double d = log - shift;
    excess += std::abs(d) < 1e-3 ? d * d * (0.5 + d * (1.0 / 6 + d / 24)) : std::expm1(d) - d;
  }
  const double goal =
      std::log1p(excess / static_cast<double>(logs.size()) + (centre - shift)) - (centre - shift);
  double inverse = 2 * goal;
  double before = goal;
  double error_before = log_less_digamma(1 / before) - goal;
  for (int round = 0; round < 30; ++round) {
    const double error = log_less_digamma(1 / inverse) - goal;
    if (!(std::abs(error) > 1e-14 * goal) || error == error_before) break;
    const double step = error * (inverse - before) / (error - error_before);
    before = inverse;
    error_before = error;
    inverse -= step;
  }
  return {1 / inverse, std::exp(centre + goal) * inverse};
}

// For each shape, the likeliest mean is a root. So is the likeliest shape, of the likelihood's
// slope at that mean, whose part for the bounds is found by a difference.
ShapeAndScale gamma_fit(std::span<const double> logs, std::span<const Below> hidden) {
  constexpr double nudge = 1e-4;  // of the log of the shape
  const auto count = static_cast<double>(logs.size());
  const double centre = mean_of(logs);
  double sum = 0;
  for (const double log : logs) sum += std::exp(log);
  double log_mean = std::log(sum / count);
  const auto find_mean = [&](double shape) {
    const auto falling = [&](double trial) {
      double slope = shape * (count - sum * std::exp(-trial));
      for (const auto [bound, values] : hidden) {
        const double x = shape * std::exp(bound - trial);
        const double below = incomplete_gamma(shape, x).below;
        slope +=
            values * shape * (below > 1e-280 ? poisson_pmf(shape, x) / below : 1 - x / (shape + 1));
      }
      return slope;
    };
    log_mean = root_near(falling, log_mean, 0.1 / std::sqrt(shape), 1e-12);
  };
  const auto log_below = [&](double shape) {
    double total = 0;
    for (const auto [bound, values] : hidden)
      total +=
          values * std::log(std::max(
                       incomplete_gamma(shape, shape * std::exp(bound - log_mean)).below, 1e-300));
    return total;
  };
  const auto falling = [&](double log_shape) {
    const double shape = std::exp(log_shape);
    find_mean(shape);
    const double of_values =
        count * (log_less_digamma(shape) + 1 + centre - log_mean) - sum * std::exp(-log_mean);
    return (log_below(shape * std::exp(-nudge)) - log_below(shape * std::exp(nudge))) /
               (2 * nudge) -
           shape * of_values;
  };
  // From a shape whose spread reaches the lowest bound, so that no share below one underflows.
  double lowest = std::ranges::min(logs);
  for (const Below& below : hidden) lowest = std::min(lowest, below.bound);
  const double start = -2 * std::log(std::min(2.0, std::ranges::max(logs) - lowest));
  const double shape = std::exp(root_near(falling, start, 0.5, 1e-9));
  find_mean(shape);
  return {shape, std::exp(log_mean) / shape};
}

// With weights exp(shape * log), the weighted mean of the logs less the failures' mean is 1 /
// shape. Newton's method on that, in the log of the shape, starts from the moments' estimate.
ShapeAndScale weibull_fit(std::span<const double> logs, std::size_t failures) {
  const auto n = static_cast<double>(logs.size());
  const double centre = mean_of(logs.first(failures));
  double squares = 0;
  for (const double log : logs) squares += (log - centre) * (log - centre);
  double shape = std::numbers::pi / std::sqrt(6 * squares / n);
  double total = 0;
  for (int round = 0; round < 200; ++round) {
    double first = 0;
    double second = 0;
    total = 0;
    for (const double log : logs) {
      const double weight = std::exp(shape * log);
      total += weight;
      first += weight * (log - centre);
      second += weight * (log - centre) * (log - centre);
    }
    const double mean = first / total;
    const double slope = 1 + shape * (second / total - mean * mean) / mean;
    // Many early bounds can put the weighted mean under the failures', and the shape is then
    // larger.
    const double step = mean > 0 ? std::clamp(std::log(shape * mean) / slope, -2.0, 2.0) : -1;
    if (!(std::abs(step) > 1e-13)) break;
    shape *= std::exp(-step * (round < 20 ? 1 : 0.5));
  }
  return {shape, std::exp(std::log(total / static_cast<double>(failures)) / shape)};
}

}  // namespace caltol::detail
