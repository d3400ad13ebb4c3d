// Fits a band. docs/bands.md has the method.
#include "caltol/band.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bands/censored_fit.hpp"
#include "bands/checks.hpp"
#include "bands/factor.hpp"
#include "bands/functions.hpp"
#include "bands/local_limits.hpp"
#include "bands/lot_fit.hpp"
#include "bands/steep_spread.hpp"
#include "runtime/status.hpp"
#include "tabular/rows.hpp"

namespace caltol {
namespace detail {
namespace {

constexpr std::size_t few_lots_in_band = 5;  // with fewer, more lots help far more than more values
constexpr std::size_t least_in_lots = 5;     // two lines, and a value to show the spread about them

// The options with the method's defaults, and with what cannot work refused.
BandOptions settled(BandOptions options, const Rows& x, const Target& target, bool is_normal) {
  check_count("the number of covariates", x.columns, 1, 100);
  check_count("the trend's degree", options.degree, 1, 10);
  require(!options.spline || options.degree == 1,
          "a trend cannot be both a spline and a polynomial");
  require(x.columns == 1 || (!options.spline && options.degree == 1),
          "a polynomial or spline trend takes one covariate; with several, trend must be linear");
  options.spread = options.spread.value_or(is_normal ? Spread::constant : Spread::varying);
  const bool in_lots = marks_of(x).lots;
  if (in_lots) {
    require(x.columns == 1, "a band in lots takes one covariate");
    check_range("content, for a band in lots,", target.content, 0.5, 1);
    check_range("confidence, for a band in lots,", target.confidence, 0.5, 1);
  }
  require(
      !is_normal || (options.spread == Spread::constant && (in_lots || !options.simultaneous)),
      "the normal band is exact only pointwise and with a constant spread; for a varying spread "
      "or a simultaneous band, use gibbs with normal tails");
  require(!options.simultaneous || x.columns <= 8,
          "a simultaneous band takes at most 8 covariates");
  if (!is_normal && !in_lots && target.confidence > 0.999)
    refuse("confidence", "be at most 0.999 for a Gibbs band, which simulates it",
           show(target.confidence));
  return options;
}

// A Gibbs band needs two values for each coefficient, and two more.
std::size_t least_rows(const BandOptions& options, std::size_t covariates, bool is_normal) {
  const std::size_t trend = options.spline ? least_knots : 1 + covariates * options.degree;
  const std::size_t spread = 1 + (options.spread == Spread::varying ? covariates : 0);
  return is_normal ? trend + 1 : 2 * (trend + spread + 1);
}

// A few knots miss the bends of a real spread by a little, which the simulation does not see. This
// allowance was chosen on the first five spreads of benchmarks/bands.py. Without it the worst x
// covers 0.80 at n = 60; with more, the band is needlessly wide where its model is true. It fades
// as the local limits take over.
double allowance_for_bends(std::size_t n) {
  constexpr double at_one_row = 2;
  return 1 + at_one_row / std::sqrt(static_cast<double>(n));
}

// With several covariates, a row's place is its fitted log spread.
Matrix local_limits_of(const BandModel& model, const BandData& data, const BandDesign& design,
                       const LocationScale& fitter, const Target& target, const Family& tails) {
  const Following what = design.trend_basis.is_spline() ? Following::shape : Following::spread;
  if (model.covariates() == 1)
    return local_limits(target, tails, data.points[0], {fitter.residuals()}, what);
  const std::vector<double> log_spreads = values_of(design.for_spread, fitter.surface().log_spread);
  std::vector<std::size_t> order(model.n);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t row) { return std::pair(log_spreads[row], row); });
  Matrix sorted(model.n, 2);
  for (std::size_t i = 0; i < model.n; ++i) {
    sorted(i, 0) = log_spreads[order[i]];
    sorted(i, 1) = fitter.residuals()[order[i]];
  }
  return local_limits(target, tails, sorted[0], {sorted[1]}, what);
}

// Sets the model's surface and, for a Gibbs band, its edges. It returns the standardised residuals.
std::vector<double> fit_independent(BandModel& model, BandData& data, const BandDesign& design,
                                    const Target& target, const Family& tails,
                                    const BandOptions& options) {
  LocationScale fitter(design.for_trend, design.for_spread);
  check_not_perfect(model, fitter.start(data.response));
  if (data.untie(model)) fitter.start(data.response);
  if (model.is_normal) {
    fitter.finish_least_squares();
  } else {
    require(fitter.finish(data.response),
            "y cannot be fitted: the trend passes through nearly all of it in part of the range, "
            "which leaves no spread there");
    const PlanPointer plan = pivotal_plan(tails, target, model.n, WithHints::no);
    PlainLimits limits(*plan);
    check_residuals_fitted(find_edges(limits, fitter.residuals(), target, model.edges));
    const bool bends = model.covariates() > 1 || design.spread_basis.is_spline();
    if (options.spline || (options.spread == Spread::varying && bends))
      model.local = local_limits_of(model, data, design, fitter, target, tails);
  }
  model.surface = fitter.surface();
  return {fitter.residuals().begin(), fitter.residuals().end()};
}

void calibrate(BandModel& model, const BandData& data, const BandDesign& design,
               const Target& target, const Family& tails, const BandOptions& options) {
  model.score = band_score(target);
  model.factor = band_factor(target, tails, design, data.points, options.simultaneous);
  if (design.spread_basis.is_spline() && !options.spline)
    model.factor *= allowance_for_bends(model.n);
  // The simulation has no censoring. This was chosen on the rows without a * in
  // benchmarks/combined.py.
  constexpr double for_each_share_censored = 0.5;
  model.factor *= 1 + for_each_share_censored * static_cast<double>(model.n_censored) /
                          static_cast<double>(model.n);
}

// Those that the request and the design give, whatever the values.
void add_plain_notes(BandModel& model, const Target& target) {
  const std::vector<LotSpan>& lots = model.lots.spans;
  model.note(BandNote::deep_extrapolation,
             !model.is_normal && is_deep(target, model.n, wilks_ranks(target, model.n)));
  model.note(BandNote::curved_spread, model.spread_basis.is_spline());
  model.note(BandNote::hidden, model.is_hidden(0) || model.is_hidden(1));
  model.note(BandNote::rounded, model.step > 0);
  model.note(BandNote::few_lots, !lots.empty() && lots.size() < few_lots_in_band);
  model.note(BandNote::lot_seen_once, !std::ranges::all_of(lots, &LotSpan::has_slope));
}

}  // namespace
}  // namespace detail

Band tolerance_band(const Rows& x, std::span<const double> y, const Request& request,
                    const Method& method, const BandOptions& given, const Controls& controls) {
  using namespace detail;
  const Target target(request);
  check_plain_request(request, "band");
  require(!marks_of(x).both,
          "a band has no form for censored values in lots; fit a band to each lot, or an interval "
          "in lots at each x");
  const auto* gibbs = std::get_if<Gibbs>(&method);
  const auto* normal = std::get_if<NormalTheory>(&method);
  require(gibbs != nullptr || (normal != nullptr && !normal->logarithmic && !normal->factor),
          "method must be gibbs or normal for a band; for a lognormal one, add the log transform");
  const Family tails = gibbs != nullptr ? pivotal_tails(*gibbs, target, "band") : Family(Pivotal{});
  const BandOptions options = settled(given, x, target, normal != nullptr);
  const Call call(controls);

  auto model = std::make_shared<BandModel>();
  model->content = target.content;
  model->confidence = target.confidence;
  model->has_lower = target.has_lower();
  model->has_upper = target.has_upper();
  model->is_normal = normal != nullptr;
  model->on_logs = request.transform == Transform::log;
  model->support = target.support;
  const bool in_lots = marks_of(x).lots;
  const std::size_t least = least_rows(options, x.columns, model->is_normal);
  BandData data(x, y, request.nan_policy, in_lots ? least_in_lots : least, *model);
  if (data.lot_numbers.size() == model->n) {  // lots of one value each are independent values
    Rows unmarked = x;
    unmarked.marks.lots = {};
    return tolerance_band(unmarked, y, request, method, given, controls);
  }
  BandOptions for_design = options;
  if (in_lots) for_design.spread = Spread::constant;
  const bool is_censored = model->n_censored > 0;
  const BandDesign design =
      is_censored ? censored_design(options, x, data) : design_of(for_design, x, data.points);
  model->trend_basis = design.trend_basis;
  model->spread_basis = design.spread_basis;
  std::vector<double> residuals;
  if (in_lots) {
    residuals = fit_in_lots(*model, data, design.for_trend, target, tails, options);
  } else if (is_censored) {
    data.untie(*model);
    residuals = fit_censored(*model, data, design, target, tails);
  } else {
    residuals = fit_independent(*model, data, design, target, tails, options);
  }
  if (!in_lots && !model->is_normal) {
    calibrate(*model, data, design, target, tails, options);
    cover_steep_spread(*model, data, design, target, tails);
  }
  check_bounded(*model, data);
  add_plain_notes(*model, target);
  add_doubts(*model, data, target, residuals);
  return Band(std::move(model));
}

}  // namespace caltol
