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

// Memory for runs that is not cleared between uses.
class Runs {
 public:
  // The runs of exactly equal values among `count` knots, the first of which lies at `depth`.
  void find(const EndValues& values, std::size_t count, std::size_t depth);

  // Joins the runs that lie within `tolerance` of their neighbours.
  void join(double tolerance);

  void reserve(std::size_t knots) { runs_.reserve(knots + 3); }

  void insert(std::size_t place, Run run);
  void erase(std::size_t place);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::span<const Run> all() const { return {runs_.data(), size_}; }
  Run& operator[](std::size_t run) { return runs_[run]; }
  const Run& operator[](std::size_t run) const { return runs_[run]; }
  Run& front() { return runs_[0]; }
  Run& back() { return runs_[size_ - 1]; }

 private:
  std::vector<Run> runs_;
  std::size_t size_ = 0;
};

// Arithmetic on rounded readings, such as gross less tare, splits each grid value into a few close
// ones. Both figures are 0 where the runs show no such pattern.
struct Noise {
  double tolerance = 0;  // values this close stand for one
  double width = 0;      // the furthest apart that they were seen
};

// It goes by the pattern of the gaps alone, so no single value, however far, can set it.
Noise find_noise(std::span<const Run> runs);

}  // namespace caltol::detail
