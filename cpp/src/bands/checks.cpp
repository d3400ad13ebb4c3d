#include "bands/checks.hpp"

#include <algorithm>
#include <cmath>

#include "bands/design.hpp"
#include "kernels/split_mix.hpp"
#include "math/binomial.hpp"
#include "math/roots.hpp"
#include "runtime/checks.hpp"
#include "sample/family_check.hpp"

namespace caltol::detail {
namespace {

// Each check reads at most this many rows, evenly spaced, and is at this level.
constexpr std::size_t most_checked = 4000;
constexpr double doubt_level = 0.01;

// A one-way analysis of variance, of consecutive stretches.
double pvalue_between(std::span<const double> scores, std::size_t stretches) {
  const std::size_t n = scores.size();
  const double whole = sum_of(scores) * sum_of(scores) / static_cast<double>(n);
  double between = -whole;
  for (std::size_t k = 0; k < stretches; ++k) {
    const auto part = scores.first((k + 1) * n / stretches).subspan(k * n / stretches);
    between += sum_of(part) * sum_of(part) / static_cast<double>(part.size());
  }
  const double within = 1 - between / (dot(scores, scores) - whole);
  if (!(within < 1)) return 1;
  return incomplete_beta(static_cast<double>(n - stretches) / 2,
                         static_cast<double>(stretches - 1) / 2, std::max(within, 0.0));
}

// The band's furthest reach from its trend, on the model's scale, at the rows where a covariate is
// least or greatest. It is infinite if a limit there is.
double reach_at_ends(const BandModel& model, const BandData& data) {
  BandEvaluator at(model);
  const auto on_scale = [&](double value) { return model.on_logs ? std::log(value) : value; };
  double furthest = 0;
  for (std::size_t j = 0; j < model.covariates(); ++j) {
    const auto [least, greatest] = std::ranges::minmax_element(data.points[j]);
    for (const auto place : {least, greatest}) {
      const auto row = static_cast<std::size_t>(place - data.points[j].begin());
      const Band::Limits limits = at.at_row(data.points, row);
      const double trend = on_scale(limits.trend);
      const double reach =
          std::max(model.has_lower && !model.is_hidden(0) ? trend - on_scale(limits.lower) : 0,
                   model.has_upper && !model.is_hidden(1) ? on_scale(limits.upper) - trend : 0);
      furthest = std::max(furthest, std::isnan(reach) ? infinity : reach / model.unit);
    }
  }
  return furthest;
}

// Five times the data's whole range, and five times the reach at the centre.
bool is_vast(const BandModel& model, const BandData& data) {
  if (model.spread_basis.size() == 1) return false;
  const double at_centre = std::max(model.is_hidden(0) ? 0 : model.edges[0].limit,
                                    model.is_hidden(1) ? 0 : model.edges[1].limit) *
                           std::exp(model.surface.log_spread[0]);
  return reach_at_ends(model, data) > 5 * std::max(2.0, at_centre);
}

// Skewed errors put a small multiple of the spread into the trend, since their mean and median
// differ by up to about half a spread. A clearly larger multiple shows that the data's centre
// curves. With a spline spread the fit follows only part of that curve, and the residuals do not
// show the rest. This is true of 1% to 7% of sound bands; see `benchmarks/bands.py curves`.
bool centre_curves(const BandModel& model) {
  constexpr double usual_multiple = 0.5;
  constexpr double standard_errors = 1.5;
  if (!model.has_multiple_of_spread() || model.trend_basis.is_spline() ||
      !model.spread_basis.is_spline())
    return false;
  const std::size_t last = model.surface.trend.size() - 1;
  const double error = std::sqrt(model.surface.covariance(last, last));
  return std::abs(model.surface.trend[last]) > usual_multiple + standard_errors * error;
}

// Notes a clipped or a negative limit, judged at some rows that stand for the range.
void note_bounds(BandModel& model, const BandData& data) {
  constexpr std::size_t rows_seen = 16;
  const bool is_positive = std::ranges::min(data.observed) >= 0;
  BandEvaluator at(model);
  for (const std::size_t row : evenly(rows_seen, model.n)) {
    const Band::Limits limits = at.at_row(data.points, row);
    model.note(BandNote::clipped,
               (model.has_lower && !model.is_hidden(0) && limits.lower == model.support.low) ||
                   (model.has_upper && !model.is_hidden(1) && limits.upper == model.support.high));
    model.note(BandNote::below_zero, is_positive && model.has_lower && !model.is_hidden(0) &&
                                         limits.lower < 0 && std::isinf(model.support.low));
  }
}

}  // namespace

void check_not_perfect(const BandModel& model, double leftover) {
  const double rounding = 1e-15 * (std::abs(model.origin) + (model.on_logs ? 1 : 0)) / model.unit;
  require(leftover > 1e-12 + rounding,
          "the trend fits y perfectly, which leaves no spread to make a band of");
}

void check_residuals_fitted(Status status) {
  if (status == Status::ok) return;
  throw std::invalid_argument("the residuals of y cannot be fitted: " +
                              std::string(explain(status)));
}

void check_bounded(const BandModel& model, const BandData& data) {
  require(model.spread_basis.size() == 1 || std::isfinite(reach_at_ends(model, data)),
          "the band is unbounded at an end of x, where the data do not show the spread; take a "
          "constant spread, or the logarithm of x");
}

void add_doubts(BandModel& model, const BandData& data, const Target& target,
                std::span<const double> residuals) {
  note_bounds(model, data);
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < model.n; row += 1 + (model.n - 1) / most_checked) {
    if (!std::isnan(residuals[row])) rows.push_back(row);
  }
  const std::size_t n = rows.size();
  const std::size_t stretches = std::clamp<std::size_t>(n / 15, 3, 10);
  model.note(BandNote::vast, is_vast(model, data));
  model.note(BandNote::curved_centre, centre_curves(model));
  if (n < 3 * stretches) return;
  std::vector<double> scores(n);
  if (model.is_normal && model.n > 2 * model.trend_basis.size()) {
    for (std::size_t i = 0; i < n; ++i) scores[i] = residuals[rows[i]];
    model.note(BandNote::not_normal, check_family(Distribution::normal, scores).failed());
  }

  std::vector<bool> is_outside(model.n);
  BandEvaluator at(model);
  for (const std::size_t row : rows) {
    if (!model.lots.is_empty()) break;  // the count outside tests nothing where values come in lots
    const Band::Limits limits = at.at_row(data.points, row);
    const bool is_bound = model.n_censored > 0 && data.censored()[row];
    const bool is_right = target.censoring == Censoring::right;
    is_outside[row] = (data.observed[row] < limits.lower && !(is_bound && is_right)) ||
                      (data.observed[row] > limits.upper && !(is_bound && !is_right));
  }
  const double level = doubt_level / static_cast<double>(model.covariates());
  for (std::size_t j = 0; j < model.covariates(); ++j) {
    if (j > 0) {  // rows that tie on this covariate must not stay in the order of another
      std::ranges::sort(rows, {}, [&](std::size_t row) {
        return std::pair(data.points(row, j), split_mix(std::uint64_t{row}));
      });
    }
    for (std::size_t i = 0; i < n; ++i) scores[i] = level_score(residuals[rows[i]]);
    model.note(BandNote::trend_misfit, pvalue_between(scores, stretches) < level);
    for (std::size_t i = 0; i < n; ++i) scores[i] = std::abs(scores[i]);
    model.note(BandNote::spread_misfit,
               std::min(pvalue_between(scores, stretches), pvalue_between(scores, 2)) < level / 2);
    for (std::size_t k = 0; k < stretches; ++k) {
      const auto part = std::span(rows).first((k + 1) * n / stretches).subspan(k * n / stretches);
      const auto inside =
          std::ranges::count_if(part, [&](std::size_t row) { return !is_outside[row]; });
      const double chance = binomial_cdf(static_cast<double>(inside),
                                         static_cast<double>(part.size()), target.content);
      model.note(BandNote::contradicted,
                 chance < level * target.confidence / static_cast<double>(stretches));
    }
  }
}

}  // namespace caltol::detail
