// The factor on a censored maximum-likelihood fit that gives a normal limit its confidence.
#pragma once

#include <cstddef>

#include "runtime/target.hpp"

namespace caltol::detail {

inline constexpr std::size_t least_calibrated_detects = 3;

struct EndFactors {
  double far;
  double near;  // on the side of the censored values
};

// For a sample of `size` of which the top `detects` are seen. They are simulated, with a fixed
// seed.
EndFactors censored_factors(const Target& target, std::size_t size, std::size_t detects);

}  // namespace caltol::detail
