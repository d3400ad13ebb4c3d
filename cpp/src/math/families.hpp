// Maximum-likelihood fits of the gamma and Weibull families.
#pragma once

#include <array>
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
// This one is for samples side by side, as in math/lanes.hpp.
template <std::size_t Width>
std::array<ShapeAndScale, Width> gamma_fits(std::span<const double> logs);

inline ShapeAndScale gamma_fit(std::span<const double> logs) { return gamma_fits<1>(logs)[0]; }

// The same where further values are known only to lie below their bounds, whose logarithms are on
// the same scale. Many distinct bounds take long, so it calls `poll`, which may throw, now and
// then.
ShapeAndScale gamma_fit(std::span<const double> logs, std::span<const Below> hidden,
                        void (*poll)());

// The first `failures` are values, and the rest are bounds that their values lie above.
ShapeAndScale weibull_fit(std::span<const double> logs, std::size_t failures);

}  // namespace caltol::detail
