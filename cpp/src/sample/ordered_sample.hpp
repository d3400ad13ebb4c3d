// One sample's order statistics, found only when they are asked for.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "caltol/samples.hpp"
#include "sample/marks.hpp"

namespace caltol::detail {

// One lane of a sorted tile.
struct SortedLane {
  const double* values;
  std::size_t n;

  [[nodiscard]] std::size_t size() const { return n; }
  [[nodiscard]] double at(std::size_t rank) const { return values[rank * lanes]; }
  [[nodiscard]] double min() const { return at(0); }
  [[nodiscard]] double max() const { return at(n - 1); }

  [[nodiscard]] std::size_t count_beyond(double limit, bool upper) const {
    std::size_t count = 0;
    while (count < n && (upper ? at(n - 1 - count) > limit : at(count) < limit)) ++count;
    return count;
  }

  // Whether the lane has this value. The search starts from one end.
  [[nodiscard]] bool has(double value, bool from_upper) const {
    const std::size_t depth = count_beyond(value, from_upper);
    return depth < n && at(from_upper ? n - 1 - depth : depth) == value;
  }
};

// The order statistic `depth` places in from one end; depth 1 is the extreme.
template <class Sample>
double from_end(Sample& sample, bool upper, std::size_t depth) {
  if constexpr (requires { sample.order_statistic(upper, depth); }) {
    return sample.order_statistic(upper, depth);
  } else {
    return sample.at(upper ? sample.size() - depth : depth - 1);
  }
}

// Ranks count from 0. It holds at most one copy of the sample, and none while only narrow ranges
// of a contiguous array of doubles are wanted.
class OrderedSample {
 public:
  // `marks` is the same lane of a tile of marks, or null.
  void assign(SortedLane lane, const double* marks = nullptr);

  // Values that are in order.
  void assign_sorted(std::span<const double> sorted);

  // The n values in use of a long sample. False if any is not finite.
  bool assign(const Samples::View& view, std::size_t n);

  // Takes the values with their marks, and sorts them at once.
  bool assign(const Samples::View& view, const Samples::Marks& marks, Censoring censoring,
              std::size_t n, bool serial = false);

  [[nodiscard]] MarkedValues marked() const {
    return {lane_ != nullptr ? lane_ : copy_.data(), marks_, mark_step_, size_};
  }
  [[nodiscard]] Mark mark(std::size_t rank) const { return marked().mark(rank); }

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
  const double* marks_ = nullptr;
  std::size_t mark_step_ = 1;
  std::span<const double> values_;
  std::size_t size_ = 0;
  double min_ = 0;
  double max_ = 0;
  bool is_sorted_ = false;
  std::vector<double> copy_;
  std::vector<double> mark_copy_;
  std::vector<Window> windows_;
};

// A checked, sorted copy for the public posterior functions.
std::vector<double> sorted_copy(std::span<const double> x);

}  // namespace caltol::detail
