// Maximum-likelihood fits of the gamma and Weibull families.
#pragma once

#include <cstddef>
#include <span>

#include "math/censored_normal.hpp"

namespace caltol::detail {

struct ShapeAndScale {
  double shape;
  double scale;
};

// Each takes the logarithms of the values over their largest, which are not all 0, and gives the
// scale in units of that largest value.
ShapeAndScale gamma_fit(std::span<const double> logs);

// The same where further values are known only to lie below their bounds, whose logarithms are on
// the same scale.
ShapeAndScale gamma_fit(std::span<const double> logs, std::span<const Below> hidden);

// The first `failures` are values, and the rest are bounds that their values lie above.
ShapeAndScale weibull_fit(std::span<const double> logs, std::size_t failures);

// The logarithm of value / largest, accurate where the two are close.
double log_share(double value, double largest);

}  // namespace caltol::detail
