// One sample's order statistics, found only when they are asked for.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "caltol/samples.hpp"

namespace caltol::detail {

// Ranks count from 0. It holds at most one copy of the sample, and none while only narrow ranges
// of a contiguous array of doubles are wanted.
class OrderedSample {
 public:
  // A sorted lane of a tile.
  void assign(const double* lane, std::size_t n);

  // The n values in use of a long sample. False if any is not finite.
  bool assign(const Samples::View& view, std::size_t n);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double min() const { return min_; }
  [[nodiscard]] double max() const { return max_; }

  double at(std::size_t rank);

  // The number of values strictly above, or below, a limit.
  std::size_t count_beyond(double limit, bool upper);

  // The values of ranks [first, last), in order; valid until the next assign.
  std::span<const double> ranks(std::size_t first, std::size_t last);
  std::span<const double> sorted() { return ranks(0, size_); }

  // Every value, in any order; valid until the next call.
  std::span<const double> values() { return lane_ != nullptr ? sorted() : values_; }

 private:
  struct Window {
    std::size_t first;
    std::vector<double> values;
  };

  std::span<double> working_copy();
  bool select_by_filter(Window& window, std::size_t last) const;

  const double* lane_ = nullptr;
  std::span<const double> values_;
  std::size_t size_ = 0;
  double min_ = 0;
  double max_ = 0;
  bool is_sorted_ = false;
  std::vector<double> copy_;
  std::vector<Window> windows_;
};

// A checked, sorted copy for the public posterior functions.
std::vector<double> sorted_copy(std::span<const double> x);

}  // namespace caltol::detail
