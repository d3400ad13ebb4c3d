// Fits a band. docs/bands.md has the method.
#include "caltol/band.hpp"

#include <algorithm>
#include <cmath>

#include "bands/checks.hpp"
#include "bands/factor.hpp"
#include "runtime/status.hpp"
#include "tabular/rows.hpp"

namespace caltol {
namespace detail {
namespace {

constexpr std::size_t least_knots = 3;
constexpr std::size_t most_knots = 16;

// A local limit is from this many times the root of n residuals, chosen with the knots below. A
// narrower window follows a change of shape better, but its limit lies further out. It also expects
// at least a few values outside the content.
constexpr double local_window = 6;
constexpr double least_outside_window = 4;

// The options with the method's defaults, and with what cannot work refused.
BandOptions settled(BandOptions options, const Rows& x, const Target& target, bool is_normal) {
  check_count("the number of covariates", x.columns, 1, 100);
  check_count("the trend's degree", options.degree, 1, 10);
  require(!options.spline || options.degree == 1,
          "a trend cannot be both a spline and a polynomial");
  require(x.columns == 1 || (!options.spline && options.degree == 1),
          "a polynomial or spline trend takes one covariate; with several, trend must be linear");
  options.spread = options.spread.value_or(is_normal ? Spread::constant : Spread::varying);
  require(
      !is_normal || (options.spread == Spread::constant && !options.simultaneous),
      "the normal band is exact only pointwise and with a constant spread; for a varying spread "
      "or a simultaneous band, use gibbs with normal tails");
  require(!options.simultaneous || x.columns <= 8,
          "a simultaneous band takes at most 8 covariates");
  if (!is_normal && target.confidence > 0.999)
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

// The knots grow as a root of n, a little faster than is best for the fit, so that its bias stays
// under its error. The constants were chosen on the first three real populations of
// benchmarks/bands.py. Fewer knots cut sharp turns, and more widen the band everywhere.
std::size_t knot_count(std::size_t rows) {
  constexpr double knots_at_one_row = 2.2;
  constexpr double growth = 0.27;
  constexpr double least_rows_for_each = 5;
  const auto n = static_cast<double>(rows);
  const double knots = std::min(knots_at_one_row * std::pow(n, growth), n / least_rows_for_each);
  return std::clamp(static_cast<std::size_t>(knots), least_knots, most_knots);
}

BandDesign design_of(const BandOptions& options, const Rows& x, const Matrix& points) {
  const bool is_varying = options.spread == Spread::varying;
  Basis trend = Basis::polynomial(x.columns, options.degree);
  Basis spread = Basis::polynomial(x.columns, is_varying ? 1 : 0);
  if (x.columns == 1) {
    const std::size_t needed = options.spline ? least_knots : trend.size();
    const std::size_t distinct = distinct_count(points[0]);
    if (distinct < needed)
      refuse("x", "have at least " + std::to_string(needed) + " distinct values for this trend",
             std::to_string(distinct));
  }
  if (options.spline) {
    const std::size_t knots = knot_count(points.rows());
    trend = Basis::spline(points[0], knots);
    const auto fewer = knots / 3;
    if (is_varying && fewer > 2) spread = Basis::spline(points[0], fewer);
  }
  BandDesign design(trend, spread, points);
  if (x.columns > 1 && design.independent < trend.size())
    refuse_collinear(x, design.trend_basis.triangle(), design.independent - 1, 1);
  require(!design.is_singular(),
          "x is too bunched for this trend; take a simpler one, or the logarithm of x");
  return design;
}

// A real population also changes its shape along x, which no location and scale can follow. So a
// spline's edge is kept beyond the default's limit on the residuals nearby.
Matrix local_limits(const Target& target, const Family& tails, std::span<const double> x,
                    std::span<const double> residuals) {
  const std::size_t n = x.size();
  const auto size =
      static_cast<std::size_t>(std::max(local_window * std::sqrt(static_cast<double>(n)),
                                        least_outside_window / (1 - target.content)));
  if (3 * size > 2 * n) return {};
  const PlanPointer plan = pivotal_plan(tails, target, size, WithHints::no);
  PlainLimits limits(*plan);
  std::vector<std::array<double, 3>> knots;
  const std::size_t steps = std::min<std::size_t>(2 * n / size - 1, 100);
  for (std::size_t k = 0; k <= steps; ++k) {
    checkpoint();
    const std::size_t first = k * (n - size) / steps;
    const Interval nearby = limits(residuals.subspan(first, size));
    if (nearby.status != Status::ok) continue;
    const std::array row{x[first + size / 2], target.has_lower() ? -nearby.lower : 0,
                         target.has_upper() ? nearby.upper : 0};
    if (knots.empty() || row[0] > knots.back()[0]) knots.push_back(row);
    for (std::size_t j = 1; j < 3; ++j) knots.back()[j] = std::max(knots.back()[j], row[j]);
  }
  Matrix local(knots.size(), 3);
  for (std::size_t i = 0; i < knots.size(); ++i) {
    for (std::size_t j = 0; j < 3; ++j) local(i, j) = knots[i][j];
  }
  return local;
}

// `leftover` is the root mean square of the residuals of least squares, on the model's scale.
void check_not_perfect(const BandModel& model, double leftover) {
  const double rounding = 1e-15 * (std::abs(model.origin) + (model.on_logs ? 1 : 0)) / model.unit;
  require(leftover > 1e-12 + rounding,
          "the trend fits y perfectly, which leaves no spread to make a band of");
}

}  // namespace
}  // namespace detail

Band tolerance_band(const Rows& x, std::span<const double> y, const Request& request,
                    const Method& method, const BandOptions& given, const Controls& controls) {
  using namespace detail;
  const Target target(request);
  check_plain_request(request, "band");
  check_unmarked(x, "band");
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
  BandData data(x, y, request.nan_policy, least_rows(options, x.columns, model->is_normal), *model);
  const BandDesign design = design_of(options, x, data.points);
  LocationScale fitter(design.for_trend, design.for_spread);
  check_not_perfect(*model, fitter.start(data.response));
  if (data.untie(*model)) fitter.start(data.response);
  model->trend_basis = design.trend_basis;
  model->spread_basis = design.spread_basis;

  if (model->is_normal) {
    fitter.finish_least_squares();
  } else {
    require(fitter.finish(data.response),
            "y cannot be fitted: the trend passes through nearly all of it in part of the range, "
            "which leaves no spread there");
    const PlanPointer plan = pivotal_plan(tails, target, model->n, WithHints::no);
    PlainLimits limits(*plan);
    const Status status = find_edges(limits, fitter.residuals(), target, model->edges);
    if (status != Status::ok)
      throw std::invalid_argument("the residuals of y cannot be fitted: " +
                                  std::string(explain(status)));
    model->score = band_score(target);
    model->factor = band_factor(target, tails, design, data.points, options.simultaneous);
    if (options.spline)
      model->local = local_limits(target, tails, data.points[0], fitter.residuals());
    if (is_deep(target, model->n, wilks_ranks(target, model->n)))
      model->notes |= static_cast<std::size_t>(BandNote::deep_extrapolation);
    if (model->step > 0) model->notes |= static_cast<std::size_t>(BandNote::rounded);
  }
  model->surface = fitter.surface();
  check_bounded(*model, data);
  model->notes |= band_doubts(*model, data, target, fitter.residuals());
  return Band(std::move(model));
}

}  // namespace caltol
