// Lambda for any sample size, from those of the simulated sizes around it.
#pragma once

#include <span>

#include "pivotal/simulation.hpp"

namespace caltol::detail {

// It depends on its arguments alone, never on what the cache happens to hold.
Lambda pivotal_lambda(const Target& target, const Family& given, std::size_t n);

// The same where censoring cuts the upper end's window after `seen` gaps.
Lambda censored_lambda(const Target& target, const Family& tails, std::size_t n, std::size_t seen);

// Simulates what many sizes will need, side by side.
void prepare_lambdas(const Target& target, const Family& given, std::span<const std::size_t> sizes);

}  // namespace caltol::detail
