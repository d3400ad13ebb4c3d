// Fits y = trend + spread e by maximum likelihood, where some y are only bounds.
#pragma once

#include <cstdint>
#include <vector>

#include "bands/data.hpp"
#include "bands/design.hpp"

namespace caltol::detail {

// The shape of e in the likelihood. Under a logistic one, a wild value has a bounded pull on the
// trend.
// It is skewed by raising its distribution function to a power, with the censored side downward.
struct Errors {
  bool is_normal;
  double power = 1;
};

// Which errors of the fit its variances are of. A limit on the residuals allows for the common one.
enum class ErrorsKept : std::uint8_t { all, beyond_the_common };

// It keeps references to the design and the data.
class CensoredSurface {
 public:
  // `hidden_side` is -1 if a censored value lies below its bound, and 1 if above.
  CensoredSurface(const BandDesign& design, const BandData& data, double hidden_side,
                  Errors errors);

  // The likelihood's peak, less a constant; minus infinity if it has none.
  double fit();

  [[nodiscard]] TrendAndSpread surface(ErrorsKept kept) const;

  // The standardised residuals or their bounds, widened by what the trend took from them.
  [[nodiscard]] std::vector<double> studentised() const;

  // The same, with each censored one at its own quantile of what the likelihood has beyond its
  // bound.
  [[nodiscard]] std::vector<double> completed() const;

 private:
  // The log likelihood at `coefficients`. It sets the residuals, the gradient and the information.
  double evaluate(std::span<const double> coefficients);

  const BandDesign& design_;
  const BandData& data_;
  double hidden_side_;
  Errors errors_;
  std::size_t split_;  // the trend's coefficients come before the log spread's
  std::vector<double> coefficients_;
  std::vector<double> residuals_;
  std::vector<double> gradient_;
  Matrix rows_;  // for each row, the trend's functions over the spread, and the log spread's
  Matrix information_;
  Matrix covariance_;
};

}  // namespace caltol::detail
