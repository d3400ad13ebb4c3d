// Runs of equal values, and of values that differ only by the rounding errors of arithmetic.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "kernels/kernels.hpp"

namespace caltol::detail {

// Runs are listed from the outside in, on the sample turned so that this end is the upper one.
struct Run {
  double value;       // its outermost
  std::size_t first;  // its outermost depth
  std::size_t size;

  [[nodiscard]] std::size_t last() const { return first + size - 1; }
};

// The runs of exactly equal values among `count` knots, the first of which lies at `depth`.
void find_runs(const EndValues& values, std::size_t count, std::size_t depth,
               std::vector<Run>& runs);

// Arithmetic on rounded readings, such as gross less tare, splits each grid value into a few close
// ones. Both figures are 0 where the runs show no such pattern.
struct Noise {
  double tolerance = 0;  // values this close stand for one
  double width = 0;      // the furthest apart that they were seen
};

// It goes by the pattern of the gaps alone, so no single value, however far, can set it.
Noise find_noise(std::span<const Run> runs);

// Joins the runs that lie within `tolerance` of their neighbours.
void join_runs(std::vector<Run>& runs, double tolerance);

}  // namespace caltol::detail
