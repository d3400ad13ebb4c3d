/// @file
/// Planning for distribution-free limits at the extremes of a sample.
#pragma once

#include <cstddef>

#include "caltol/request.hpp"

namespace caltol {

/// The fewest values whose extremes hold `content` with `confidence`.
[[nodiscard]] std::size_t sample_size(double content, double confidence,
                                      Side side = Side::two_sided);

/// The confidence with which the extremes of `n` values hold `content`.
[[nodiscard]] double achieved_confidence(std::size_t n, double content,
                                         Side side = Side::two_sided);

/// The content that the extremes of `n` values hold with `confidence`.
[[nodiscard]] double achieved_content(std::size_t n, double confidence,
                                      Side side = Side::two_sided);

}  // namespace caltol
