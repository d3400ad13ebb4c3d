/// @file
/// Planning: what a sample of a given size can show.
#pragma once

#include <cstddef>

#include "caltol/request.hpp"

namespace caltol {

/// The fewest values whose `order`-th from each end hold `content` with `confidence`, for any
/// population. Order 1 is the extremes.
[[nodiscard]] std::size_t sample_size(double content, double confidence,
                                      Side side = Side::two_sided, std::size_t order = 1);

/// The confidence with which those of `n` values hold `content`.
[[nodiscard]] double achieved_confidence(std::size_t n, double content, Side side = Side::two_sided,
                                         std::size_t order = 1);

/// The content that those of `n` values hold with `confidence`.
[[nodiscard]] double achieved_content(std::size_t n, double confidence, Side side = Side::two_sided,
                                      std::size_t order = 1);

/// Places in a sorted sample, counted from 1 at its smallest value; 0 for an open side.
struct Ranks {
  std::size_t lower;
  std::size_t upper;
};

/// Where Wilks's limits lie among `n` values: at the extremes, if those fall short of the request.
[[nodiscard]] Ranks limit_ranks(std::size_t n, const Request& request);

/// The exact k for a normal population, whose limits are the mean less and plus k sd.
[[nodiscard]] double tolerance_factor(std::size_t n, double content, double confidence,
                                      Side side = Side::two_sided,
                                      Coverage coverage = Coverage::content);

}  // namespace caltol
