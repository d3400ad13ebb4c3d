// The gamma distribution.
#pragma once

namespace caltol::detail {

// The smaller of the two has a relative accuracy of about 1e-10.
struct GammaShares {
  double below;
  double above;
};

// The regularised incomplete gamma functions P(shape, x) and Q(shape, x).
GammaShares incomplete_gamma(double shape, double x);

// The value below which a chi-square variable, over its degrees of freedom, has this probability.
double mean_square_quantile(double freedom, double probability);

}  // namespace caltol::detail
