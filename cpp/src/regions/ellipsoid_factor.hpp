// The tolerance factor of a multivariate normal population.
#pragma once

#include <cstddef>

#include "runtime/target.hpp"

namespace caltol::detail {

// The squared Mahalanobis radius about the sample's mean, by simulation with a fixed seed. It is
// cached.
double ellipsoid_factor(const Target& target, std::size_t n, std::size_t columns);

}  // namespace caltol::detail
