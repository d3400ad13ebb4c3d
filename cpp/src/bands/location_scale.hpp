// Fits y = trend + spread e, with the trend and the log spread linear in given functions.
//
// Both are M-estimates of bounded influence: under the heavy reference shapes, least squares would
// let one value tilt the spread, and every band would have to be wide enough to allow for that.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "math/matrix.hpp"

namespace caltol::detail {

// What a standardised residual says of the level.
inline double level_score(double z) { return z / std::sqrt(1 + z * z); }

// At the data's centre the trend's error is all common to them, and would vanish. This share of its
// mean variance is kept there, so that the calibrated factor can still widen the band.
inline constexpr double least_variance_share = 0.1;

struct TrendAndSpread {
  // The fit at a point, given the values there of the trend's functions and the log spread's.
  struct Point {
    double trend;
    double spread;
    // In units of the spread, and less the error that is common to all the data: the variances of
    // the trend and of the log spread, and their covariance.
    double trend_variance;
    double spread_variance;
    double covariance;
  };

  // `work` has room for both lists of coefficients.
  [[nodiscard]] Point at(std::span<const double> for_trend, std::span<const double> for_spread,
                         std::span<double> work) const;

  // With a varying spread and no censoring, the trend has one more coefficient, which multiplies
  // the spread. So it does not matter which measure of e's centre is 0.
  std::vector<double> trend;
  std::vector<double> log_spread;
  // The data's mean of the functions of both, the first over the spread.
  std::vector<double> centre;
  Matrix covariance;          // of both lists
  double least_variance = 0;  // a share of the trend's mean variance over the data

  template <class Self, class Visitor>
  static void visit(Self& self, Visitor& visitor) {
    visitor(self.trend, self.log_spread, self.centre, self.covariance, self.least_variance);
  }
};

// It keeps references to two designs, whose columns are orthogonal with a mean square of 1, the
// first being constant. It reuses its memory.
class LocationScale {
 public:
  LocationScale(const Matrix& for_trend, const Matrix& for_spread);

  // Every fit starts from least squares. It returns the root mean square of their residuals.
  double start(std::span<const double> y);

  // The search ends when a step is under a twentieth of a standard error. `fully` measures the step
  // in all the coefficients together. `roughly` allows that much for every two of them, which is
  // quicker with many covariates, and near enough for a simulated sample.
  enum class Settled : bool { fully, roughly };

  // Goes on to the M-estimates. False if the arithmetic fails.
  bool finish(std::span<const double> y, Settled settled = Settled::fully);

  // Or keeps least squares, with the usual standard deviation as a constant spread.
  void finish_least_squares();

  bool fit(std::span<const double> y, Settled settled = Settled::fully) {
    start(y);
    return finish(y, settled);
  }

  [[nodiscard]] const TrendAndSpread& surface() const { return surface_; }

  // Standardised, and widened by what each value's own leverage took from it.
  [[nodiscard]] std::span<const double> residuals() const { return residuals_; }

  // Minus the log-likelihood, but for a constant. It is that of the Student's t whose score the
  // spread is fitted by, so no one value rules it.
  [[nodiscard]] double misfit() const;

 private:
  bool standardise(std::span<const double> y);
  double move_trend();
  double move_spread();
  void studentise();
  void find_covariance();

  const Matrix& for_trend_;
  const Matrix& for_spread_;
  std::size_t n_;
  bool is_varying_;
  TrendAndSpread surface_;
  Matrix weighted_;         // the trend's functions over the spread
  Matrix kept_for_spread_;  // the spread's functions, times `kept_`
  Matrix trend_root_;       // the Cholesky factors of the two informations
  Matrix spread_root_;
  std::vector<double> residuals_;
  std::vector<double> kept_;  // 1 less the leverage
  std::vector<double> work_;
  std::vector<double> more_work_;
  std::vector<double> step_;
  Tile scratch_;
};

}  // namespace caltol::detail
