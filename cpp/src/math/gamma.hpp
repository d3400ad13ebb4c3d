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

}  // namespace caltol::detail
