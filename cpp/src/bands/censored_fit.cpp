#include "bands/censored_fit.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "bands/checks.hpp"
#include "bands/functions.hpp"
#include "bands/local_limits.hpp"
#include "caltol/errors.hpp"
#include "math/gamma.hpp"
#include "math/normal.hpp"
#include "runtime/checks.hpp"

namespace caltol::detail {
namespace {

// The normal band's score is raised by this much for each share that is censored. It was chosen on
// the normal rows of benchmarks/combined.py, where the worst x then has about the stated
// confidence.
constexpr double caution_for_censoring = 0.2;

// Throws unless the default found its limits on the residuals.
void check_edges_found(const BandModel& model, const Interval& interval) {
  if (interval.status == Status::too_few_detects) {
    throw SampleTooSmallError("y has " + std::to_string(model.n - model.n_censored) +
                                  " uncensored values, and this band needs at least " +
                                  std::to_string(interval.detects_needed),
                              interval.detects_needed);
  }
  check_residuals_fitted(interval.status);
}

}  // namespace

Interval find_censored_edges(PlainLimits& limits, std::span<const double> residuals,
                             std::span<const bool> censored, const Target& target,
                             std::array<Edge, 2>& edges) {
  const Interval interval = limits(residuals, censored, target.censoring);
  if (interval.status != Status::ok) return interval;
  const CensoredSample& sample = limits.censored();
  const auto knots = sample.knots();
  for (std::size_t end = 0; end < 2; ++end) {
    const double tail = end == 0 ? target.below : target.above;
    if (tail == 0) continue;
    const bool is_far = (end == 1) == sample.far_is_upper();
    const double beyond = (is_far ? tail : 1 - tail) * static_cast<double>(residuals.size());
    const auto knot = std::ranges::upper_bound(knots.first(knots.size() - 1), beyond, {},
                                               &CensoredSample::Knot::count);
    edges[end] = {sign_of(end) * sample.sign() * knot->value,
                  sign_of(end) * (end == 0 ? interval.lower : interval.upper)};
  }
  return interval;
}

// More is censored at some x than at others. So a likelihood of the wrong skew would bend the
// trend, by an amount that does not shrink as the sample grows.
Errors likeliest_errors(const BandDesign& design, const BandData& data, double hidden_side) {
  constexpr double price_of_skew = 1;  // in log likelihood, as in Akaike's criterion
  Errors best{.is_normal = false};
  double highest = CensoredSurface(design, data, hidden_side, best).fit() + price_of_skew;
  for (const double step : {0.5, 2.0}) {
    for (Errors trial{.is_normal = false, .power = step}; trial.power > 0.1 && trial.power < 20;
         trial.power *= step) {
      const double height = CensoredSurface(design, data, hidden_side, trial).fit();
      if (height > highest) std::tie(best, highest) = std::pair(trial, height);
      if (height < highest - price_of_skew) break;
    }
  }
  return best;
}

BandDesign censored_design(const BandOptions& options, const Rows& x, const BandData& data) {
  const std::span<const bool> censored = data.censored();
  Matrix seen(static_cast<std::size_t>(std::ranges::count(censored, false)), x.columns);
  for (std::size_t j = 0; j < x.columns; ++j) {
    for (std::size_t row = 0, place = 0; row < censored.size(); ++row) {
      if (!censored[row]) seen(place++, j) = data.points(row, j);
    }
  }
  try {
    const BandDesign on_seen = design_of(options, x, seen);
    return {on_seen.trend_basis, on_seen.spread_basis, data.points};
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(std::string("where y is not censored, ") + error.what());
  }
}

std::vector<double> fit_censored(BandModel& model, const BandData& data, const BandDesign& design,
                                 const Target& target, const Family& tails) {
  const double hidden_side = hidden_side_of(target);
  CensoredSurface fitter(
      design, data, hidden_side,
      model.is_normal ? Errors{.is_normal = true} : likeliest_errors(design, data, hidden_side));
  require(std::isfinite(fitter.fit()),
          "y cannot be fitted: its uncensored values lie on the trend, or nearly, which leaves no "
          "spread");
  model.surface = fitter.surface(model.is_normal ? ErrorsKept::all : ErrorsKept::beyond_the_common);
  check_not_perfect(model, std::exp(model.surface.log_spread[0]));
  if (model.is_normal) {
    // The spread is worth so many values, of which the trend has used some.
    const double worth = 1 / (2 * model.surface.covariance.values().back());
    const double freedom = std::max(1.0, worth - static_cast<double>(design.for_trend.columns()));
    const double share = static_cast<double>(model.n_censored) / static_cast<double>(model.n);
    model.score = normal_quantile(target.confidence) * (1 + caution_for_censoring * share);
    const auto multiple_at = [&](double score) {
      return std::sqrt(std::max(worth, freedom) / freedom /
                       mean_square_quantile(freedom, normal_cdf(-score)));
    };
    model.spread_bounds = {multiple_at(-model.score), multiple_at(0), multiple_at(model.score)};
  } else {
    const std::vector<double> residuals = fitter.studentised();
    const PlanPointer plan = pivotal_plan(tails, target, model.n, WithHints::no);
    PlainLimits limits(*plan);
    check_edges_found(model,
                      find_censored_edges(limits, residuals, data.censored(), target, model.edges));
    if (model.covariates() == 1) {
      model.local =
          local_limits(target, tails, data.points[0], {residuals, data.censored()},
                       design.trend_basis.is_spline() ? Following::shape : Following::spread);
    }
  }
  return fitter.completed();
}

// The part of the trend's error that goes with the spread's is counted with the spread. The two
// errors that are left are independent, and what each adds at its confidence bound adds in squares.
double censored_normal_reach(const BandModel& model, const TrendAndSpread::Point& fit,
                             double sign) {
  const bool two_sided = model.has_lower && model.has_upper;
  const double z = normal_quantile(two_sided ? (1 + model.content) / 2 : model.content);
  const double slope = fit.covariance / fit.spread_variance;
  const double lever = z + sign * slope;
  const double low = model.spread_bounds[0];
  const double middle = model.spread_bounds[1];
  const double high = model.spread_bounds[2];
  const double for_spread = lever * ((lever > 0 ? high : low) - middle);
  const double leverage = std::max(0.0, fit.trend_variance - slope * fit.covariance);
  const double for_trend = model.score * std::sqrt(leverage * middle * high);
  return z + lever * (middle - 1) + std::hypot(for_spread, for_trend);
}

}  // namespace caltol::detail
