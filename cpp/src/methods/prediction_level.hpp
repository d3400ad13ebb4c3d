// The default's prediction limits are its tolerance limits, at a confidence that is simulated.
#pragma once

#include <cstddef>

#include "pivotal/family.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

// The target itself, unless it is a prediction. Then it is that of the tolerance limits on n values
// whose chance of failing is low enough on every reference shape.
Target as_tolerance(const Target& target, const Family& tails, std::size_t n);

}  // namespace caltol::detail
