#include "math/families.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>

#include "math/binomial.hpp"
#include "math/elementwise.hpp"
#include "math/gamma.hpp"
#include "math/matrix.hpp"
#include "math/roots.hpp"
#include "math/smooth_table.hpp"

namespace caltol::detail {
namespace {

double mean_of(std::span<const double> values) {
  return sum_of(values) / static_cast<double>(values.size());
}

// Calls visit(part, images) for the logarithms in parts, each a whole number of rows of a tile. An
// image is the function's value at argument(log, lane).
template <std::size_t Width, class Argument, class Visit>
void with_images(std::span<const double> logs, const Argument& argument,
                 void (*function)(std::span<double>), const Visit& visit) {
  std::array<double, 32 * lanes> memory;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  for (std::size_t first = 0; first < logs.size(); first += memory.size()) {
    const auto part = logs.subspan(first, std::min(memory.size(), logs.size() - first));
    const auto images = std::span(memory).first(part.size());
    std::ranges::copy(part, images.begin());
    change_lanes<Width>(images, argument);
    function(images);
    visit(part, images);
  }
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

// The likeliest shape solves log a - digamma(a) = log(mean) - mean(log). Their product rises
// smoothly from 1/2 to 1, and the table has it to about 1e-13.
double gamma_shape(double log_excess) {
  const auto product_at = [](double position) {
    const double goal = std::exp(position);
    const auto short_of = [&](double product) { return goal - log_less_digamma(product / goal); };
    return smooth_root_near(short_of, 0.5 + 0.5 * goal / (goal + 4), 0.1, 1e-14);
  };
  // Never destroyed: a detached thread may still use it while the process exits.
  static const auto* const products = new SmoothTable(product_at, -36, 8, 1.0 / 32);
  return (*products)(std::log(log_excess)) / log_excess;
}

// The trigamma function, by the same recurrence and series.
double trigamma(double a) {
  double sum = 0;
  while (a < 12) {
    sum += 1 / (a * a);
    ++a;
  }
  const double w = 1 / (a * a);
  return sum + (1 + (0.5 + (1.0 / 6 - w * (1.0 / 30 - w / 42)) / a) / a) / a;
}

// The derivatives of a log likelihood in the shape a, and in r, the log of the rate.
struct Derivatives {
  double a;
  double r;
  double aa;
  double ar;
  double rr;
};

// Those of log S, where P(a, x) = S x^a exp(-x) / Gamma(a + 1). Term k of the series S is the
// product of x / (a + j) for j up to k, so the derivatives are moments over the terms.
Derivatives of_gamma_series(double a, double x) {
  double term = 1;
  double total = 1;
  double harmonic = 0;  // the sum of 1 / (a + j)
  double squares = 0;   // and that of its square
  Derivatives sums{};
  for (int count = 1; term > 1e-13 * total; ++count) {
    const double k = count;
    const double inverse = 1 / (a + k);
    term *= x * inverse;
    harmonic += inverse;
    squares += inverse * inverse;
    total += term;
    sums = {sums.a - term * harmonic, sums.r + term * k,
            sums.aa + term * (harmonic * harmonic + squares), sums.ar - term * harmonic * k,
            sums.rr + term * k * k};
  }
  const double in_a = sums.a / total;
  const double in_r = sums.r / total;
  return {in_a, in_r, sums.aa / total - in_a * in_a, sums.ar / total - in_a * in_r,
          sums.rr / total - in_r * in_r};
}

// Newton's method in the logs of the shape and the mean, from the fit that puts each censored value
// at half its bound. It is empty where the series would be long, or the steps do not settle.
std::optional<ShapeAndScale> quick_gamma_fit(double count, double centre, double sum,
                                             std::span<const Below> hidden) {
  constexpr double largest_argument = 100;   // the series then has under 200 terms
  constexpr double least_log_excess = 0.01;  // that of a shape of 50
  constexpr std::size_t most_bounds = 64;
  if (hidden.size() > most_bounds) return std::nullopt;
  double sum_of_logs = count * centre;
  double filled_sum = sum;
  double n = count;
  for (const auto [bound, values] : hidden) {
    sum_of_logs += values * (bound - std::numbers::ln2);
    filled_sum += values * std::exp(bound) / 2;
    n += values;
  }
  double log_mean = std::log(filled_sum / n);
  const double log_excess = log_mean - sum_of_logs / n;
  if (!(log_excess > least_log_excess && log_excess < 20)) return std::nullopt;
  double log_shape = std::log(gamma_shape(log_excess));
  for (int round = 0; round < 20; ++round) {
    const double a = std::exp(log_shape);
    const double less_digamma = log_less_digamma(a) - log_mean;  // r - digamma(a)
    const double curvature = trigamma(a);
    const double scaled_sum = a * std::exp(-log_mean) * sum;
    Derivatives d{count * (less_digamma + centre), count * a - scaled_sum, -count * curvature,
                  count, -scaled_sum};
    for (const auto [bound, values] : hidden) {
      const double x = a * std::exp(bound - log_mean);
      if (!(x < largest_argument)) return std::nullopt;
      const Derivatives series = of_gamma_series(a, x);
      d.a += values * (less_digamma + bound - 1 / a + series.a);
      d.r += values * (a - x + series.r);
      d.aa += values * (1 / (a * a) - curvature + series.aa);
      d.ar += values * (1 + series.ar);
      d.rr += values * (series.rr - x);
    }
    const double by_shape = a * d.a + d.r;
    const double by_shape_twice = a * (a * d.aa + 2 * d.ar + d.a) + d.rr;
    const double by_both = -(a * d.ar + d.rr);
    const double determinant = by_shape_twice * d.rr - by_both * by_both;
    if (!(determinant > 0 && d.rr < 0)) return std::nullopt;
    const double shape_step = -(d.rr * by_shape + by_both * d.r) / determinant;
    const double mean_step = (by_both * by_shape + by_shape_twice * d.r) / determinant;
    const double size = std::max(std::abs(shape_step), std::abs(mean_step));
    log_shape += shape_step / std::max(1.0, size);
    log_mean += mean_step / std::max(1.0, size);
    if (size < 1e-5) return ShapeAndScale{std::exp(log_shape), std::exp(log_mean - log_shape)};
  }
  return std::nullopt;
}

}  // namespace

template <std::size_t Width>
std::array<ShapeAndScale, Width> gamma_fits(std::span<const double> logs) {
  const auto n = static_cast<double>(logs.size()) / Width;
  ByLane<Width> centre = lane_sums<Width>(logs);
  ByLane<Width> shift{};
  for (std::size_t lane = 0; lane < Width; ++lane) {
    centre[lane] /= n;
    shift[lane] = centre[lane] > -500 ? centre[lane] : 0;
  }
  const auto shifted = [shift](double log, std::size_t lane) { return log - shift[lane]; };
  ByLane<Width> excess{};  // the sum of exp(d) - 1 - d, for the shifted logarithms d
  with_images<Width>(logs, shifted, to_exps_less_one, [&](auto part, auto growths) {
    const auto sums = lane_sums<Width>(part.size(), [&](std::size_t i, std::size_t lane) {
      const double d = shifted(part[i], lane);
      return std::abs(d) < 1e-3 ? d * d * (0.5 + d * (1.0 / 6 + d / 24)) : growths[i] - d;
    });
    for (std::size_t lane = 0; lane < Width; ++lane) excess[lane] += sums[lane];
  });
  std::array<ShapeAndScale, Width> fits{};
  for (std::size_t lane = 0; lane < Width; ++lane) {
    const double rest = centre[lane] - shift[lane];
    const double log_excess = std::log1p(excess[lane] / n + rest) - rest;
    const double shape = gamma_shape(log_excess);
    fits[lane] = {shape, std::exp(centre[lane] + log_excess) / shape};
  }
  return fits;
}

template std::array<ShapeAndScale, 1> gamma_fits<1>(std::span<const double>);
template std::array<ShapeAndScale, lanes> gamma_fits<lanes>(std::span<const double>);

// Where Newton's method fails: for each shape, the likeliest mean is a root. So is the likeliest
// shape, of the likelihood's slope at that mean, whose part for the bounds is found by a
// difference.
ShapeAndScale gamma_fit(std::span<const double> logs, std::span<const Below> hidden,
                        void (*poll)()) {
  constexpr double nudge = 1e-4;  // of the log of the shape
  std::size_t evaluations = 0;
  const auto share_below = [&](double shape, double x) {
    if (++evaluations % 16384 == 0) poll();
    return incomplete_gamma(shape, x).below;
  };
  const auto count = static_cast<double>(logs.size());
  const double centre = mean_of(logs);
  double sum = 0;
  for (const double log : logs) sum += std::exp(log);
  if (const auto quick = quick_gamma_fit(count, centre, sum, hidden)) return *quick;
  double log_mean = std::log(sum / count);
  // The log likelihood is concave in the log of the mean, so Newton's steps need only be kept
  // short.
  const auto find_mean = [&](double shape) {
    for (int round = 0; round < 2000; ++round) {
      double curvature = shape * sum * std::exp(-log_mean);
      double slope = curvature - shape * count;
      for (const auto [bound, values] : hidden) {
        const double x = shape * std::exp(bound - log_mean);
        const double below = share_below(shape, x);
        const double hazard =
            shape * (below > 1e-280 ? poisson_pmf(shape, x) / below : 1 - x / (shape + 1));
        slope -= values * hazard;
        curvature += values * std::max(0.0, hazard * (hazard + x - shape));
      }
      const double step = std::clamp(slope / curvature, -0.5, 0.5);
      log_mean += step;
      if (!(std::abs(step) * std::sqrt(1 + shape) > 1e-7 && std::abs(step) > 1e-15)) break;
    }
  };
  const auto log_below = [&](double shape) {
    double total = 0;
    for (const auto [bound, values] : hidden)
      total += values *
               std::log(std::max(share_below(shape, shape * std::exp(bound - log_mean)), 1e-300));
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
  const double shape = std::exp(smooth_root_near(falling, start, 1, 1e-9));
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
    const auto scaled = [&](double log, std::size_t /*lane*/) { return shape * log; };
    with_images<1>(logs, scaled, to_exps, [&](auto part, auto weights) {
      for (std::size_t i = 0; i < part.size(); ++i) {
        total += weights[i];
        first += weights[i] * (part[i] - centre);
        second += weights[i] * (part[i] - centre) * (part[i] - centre);
      }
    });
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
