// Lambda for any sample size, from a bounded cache of simulated ones.
#pragma once

#include "pivotal/simulation.hpp"

namespace caltol::detail {

// It depends on its arguments alone, never on what the cache happens to hold.
Lambda pivotal_lambda(const Target& target, TailWeight tails, std::size_t n);

inline constexpr std::size_t lambda_cache_capacity = 4096;
std::size_t lambda_cache_size();
void clear_lambda_cache();

}  // namespace caltol::detail
