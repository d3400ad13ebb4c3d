// Finds lambda for one sample size by simulation.
#pragma once

#include <cstddef>

#include "pivotal/constants.hpp"
#include "pivotal/family.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

struct Lambda {
  double value = 0;     // 0 if none reaches the confidence
  double coverage = 0;  // on the worst reference shape
};

// The largest lambda that reaches the confidence on every reference shape. The seed is fixed.
// Censoring may leave only the first `seen` gaps of the upper end.
Figures simulate_lambda(const Target& target, const Family& tails, std::size_t n, std::size_t seen);

// What those figures stand for.
Lambda lambda_from(Figures figures, const Target& target);

}  // namespace caltol::detail
