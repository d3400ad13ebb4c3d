// Maximum-likelihood fits of the gamma and Weibull families.
#pragma once

#include <span>

namespace caltol::detail {

struct ShapeAndScale {
  double shape;
  double scale;
};

// Each takes the logarithms of the values over their largest, which are not all 0, and gives the
// scale in units of that largest value.
ShapeAndScale gamma_fit(std::span<const double> logs);
ShapeAndScale weibull_fit(std::span<const double> logs);

// The logarithm of value / largest, accurate where the two are close.
double log_share(double value, double largest);

}  // namespace caltol::detail
