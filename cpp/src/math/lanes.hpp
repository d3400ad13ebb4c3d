// Arithmetic on samples side by side: a tile, or one sample as its only lane. Value i of lane l is
// values[i * Width + l].
#pragma once

#include <array>
#include <cstddef>
#include <span>

namespace caltol::detail {

template <std::size_t Width>
using ByLane = std::array<double, Width>;

// Of term(place, lane), over `count` places.
template <std::size_t Width, class Term>
ByLane<Width> lane_sums(std::size_t count, const Term& term) {
  ByLane<Width> sums{};
  for (std::size_t row = 0; row < count; row += Width) {
    for (std::size_t lane = 0; lane < Width; ++lane) sums[lane] += term(row + lane, lane);
  }
  return sums;
}

template <std::size_t Width>
ByLane<Width> lane_sums(std::span<const double> values) {
  return lane_sums<Width>(values.size(), [&](std::size_t i, std::size_t) { return values[i]; });
}

// Replaces each value by change(value, lane).
template <std::size_t Width, class Change>
void change_lanes(std::span<double> values, const Change& change) {
  for (std::size_t row = 0; row < values.size(); row += Width) {
    for (std::size_t lane = 0; lane < Width; ++lane)
      values[row + lane] = change(values[row + lane], lane);
  }
}

}  // namespace caltol::detail
