#include "bands/straight_spread.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "bands/location_scale.hpp"
#include "math/binomial.hpp"

namespace caltol::detail {
namespace {

// The multiple is clear at this many standard errors, and a bend at this level. They were chosen on
// normal, uniform and beta errors. A stricter rule mends fewer bands, and a looser one misses more
// real bends. `benchmarks/bands.py offsets` measures other cases.
constexpr double clear_multiple = 2;
constexpr double level_for_bends = 0.01;

// Chance bends shrink as the sample grows: at half this many rows they cost up to two points of
// coverage. Beyond it, the trial would nearly double a band's time for little.
constexpr std::size_t most_rows_tried = 40'000;

// The sum of squares of the values that orthogonal functions explain.
double explained_by(const Matrix& functions, std::span<const double> values) {
  std::vector<double> products(functions.columns());
  dot_products(functions, values, products);
  return dot(products, products) / static_cast<double>(values.size());
}

// An F test of whether the bends explain more of the residuals' sizes than a line does.
double pvalue_of_bends(const Matrix& straight, const Matrix& bent,
                       std::span<const double> residuals) {
  std::vector<double> sizes(residuals.size());
  std::ranges::transform(residuals, sizes.begin(),
                         [](double residual) { return std::abs(level_score(residual)); });
  const double total = dot(sizes, sizes);
  const double left = (total - explained_by(bent, sizes)) / (total - explained_by(straight, sizes));
  if (!(left < 1)) return 1;
  return incomplete_beta(static_cast<double>(bent.rows() - bent.columns()) / 2,
                         static_cast<double>(bent.columns() - straight.columns()) / 2,
                         std::max(left, 0.0));
}

bool has_clear_multiple(const TrendAndSpread& surface) {
  const std::size_t last = surface.trend.size() - 1;
  return std::abs(surface.trend[last]) > clear_multiple * std::sqrt(surface.covariance(last, last));
}

}  // namespace

BandDesign straightened_if_suited(BandDesign bent, const Matrix& points,
                                  std::span<const double> y) {
  if (y.size() > most_rows_tried) return bent;
  BandDesign straight(bent.trend_basis, Basis::polynomial(1, 1), points);
  LocationScale fitter(straight.for_trend, straight.for_spread);
  if (fitter.fit(y) && has_clear_multiple(fitter.surface()) &&
      pvalue_of_bends(straight.for_spread, bent.for_spread, fitter.residuals()) > level_for_bends)
    return straight;
  return bent;
}

}  // namespace caltol::detail
