// One piece of a posterior density: start * exp(slope t - curvature t^2 / 2) for t in [0, width].
#pragma once

#include <cmath>

#include "math/quadrature.hpp"

namespace caltol::detail {

// A curved segment (a normal prior) is kept short enough for quadrature to be exact to rounding.
// That is safer than differences of error functions, which cancel when the prior is vague.
struct Segment {
  double width;
  double start;  // the density at each end
  double end;
  double slope;
  double curvature;

  [[nodiscard]] double density(double t) const {
    return t == 0 ? start : t == width ? end : start * std::exp(t * (slope - curvature * t / 2));
  }

  [[nodiscard]] Segment part(double from, double to) const {
    return {to - from, density(from), density(to), slope - curvature * from, curvature};
  }

  [[nodiscard]] Segment mirrored() const {
    return {width, end, start, curvature * width - slope, curvature};
  }

  [[nodiscard]] double mass() const {
    if (curvature > 0) return gauss_legendre([&](double t) { return density(t); }, 0, width);
    const double z = slope * width;
    if (std::abs(z) > 0.02) return (end - start) / slope;
    return start * width *
           (1 + z * (1.0 / 2 + z * (1.0 / 6 + z * (1.0 / 24 + z * (1.0 / 120 + z * (1.0 / 720))))));
  }

  // The integral of t times the density.
  [[nodiscard]] double moment() const {
    if (curvature > 0) return gauss_legendre([&](double t) { return t * density(t); }, 0, width);
    const double z = slope * width;
    if (std::abs(z) > 0.02) return (width * end - mass()) / slope;
    return start * width * width *
           (1.0 / 2 +
            z * (1.0 / 3 + z * (1.0 / 8 + z * (1.0 / 30 + z * (1.0 / 144 + z * (1.0 / 840))))));
  }
};

}  // namespace caltol::detail
