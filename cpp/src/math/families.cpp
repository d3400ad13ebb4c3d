#include "math/families.hpp"

#include <cmath>
#include <numbers>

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

// With weights exp(shape * log), the weighted mean of the logs less their plain mean is 1 / shape.
// Newton's method on that, in the log of the shape, starts from the moments' estimate.
ShapeAndScale weibull_fit(std::span<const double> logs) {
  const auto n = static_cast<double>(logs.size());
  const double centre = mean_of(logs);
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
    const double step = std::log(shape * mean) / slope;
    if (!(std::abs(step) > 1e-13)) break;
    shape *= std::exp(-step * (round < 20 ? 1 : 0.5));
  }
  return {shape, std::exp(std::log(total / n) / shape)};
}

}  // namespace caltol::detail
