// Which order statistics make a distribution-free interval.
#pragma once

#include <cstddef>

#include "runtime/target.hpp"

namespace caltol::detail {

// Depths count from each end: 1 is the extreme, and 0 an open side.
struct WilksRanks {
  std::size_t lower = 0;
  std::size_t upper = 0;
  bool reaches = false;  // if not, the depths are those of the extremes
  double confidence = 0;
};

WilksRanks wilks_ranks(const Target& target, std::size_t n);

// The smallest n for which the values at this depth reach the confidence.
std::size_t wilks_size(const Target& target, std::size_t order = 1);

// The chance that limits whose depths add up to `depth` hold less than the content, or fail a
// prediction's new values.
double content_miss(const Target& target, std::size_t n, std::size_t depth);

// The largest such total that reaches the confidence; 0 if there is none.
std::size_t total_depth(const Target& target, std::size_t n);

}  // namespace caltol::detail
