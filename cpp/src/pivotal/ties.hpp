// Ties at one end of a sample, read as rounding.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "driver/ordered_sample.hpp"
#include "pivotal/end.hpp"

namespace caltol::detail {

// Values this close are tied: they differ by arithmetic's rounding, as 0.1 + 0.2 and 0.3 do.
// In a long sample distinct values come that close by chance, so the tolerance shrinks.
inline double tie_tolerance(std::size_t n, double range, double value) {
  return std::clamp(1e-6 / static_cast<double>(n), 1e-14, 1e-10) * std::min(range, std::abs(value));
}

// It works on the sample turned so that its end is the upper one.
class TiedEnd {
 public:
  // `sorted` holds the knots' values, in increasing order.
  TiedEnd(OrderedSample& sample, const EndWindow& window, const EndKnots& knots,
          std::span<const double> sorted, double tolerance);

  // Whether the scale's whole window is one value.
  [[nodiscard]] bool is_flat() const { return tied_share_ == 1; }

  // Whether ties are common in the window, and no accident of a fine grid.
  [[nodiscard]] bool is_coarse() const { return has_long_run_ || tied_share_ > 1.0 / 3; }

  // Whether one value fills most of the window although the data are on no coarse grid: a lump in
  // the population, which says nothing of the tail beyond it.
  [[nodiscard]] bool is_lump() const { return lump_share_ > 0.5 && !on_grid(); }

  // The knots from the outside in, each run of ties spread evenly over its rounding cell.
  void spread(std::vector<double>& values) const;

  // The further out of a limit and the grid value nearest to it. If a limit covers the quantile
  // before rounding, the value that it rounds to covers the quantile after.
  [[nodiscard]] double snap(double limit) const;

 private:
  struct Run {
    double value;
    std::size_t first;  // its outermost depth
    std::size_t size;
  };

  void add_neighbours(OrderedSample& sample, double sign);
  [[nodiscard]] double gap_inside(std::size_t run) const;
  [[nodiscard]] double outer_step(std::size_t run) const;
  [[nodiscard]] bool on_grid() const;

  const EndKnots& knots_;
  double tolerance_;
  std::vector<Run> runs_;  // from the outside in
  double resolution_;      // the least gap between the runs in or next to the window
  bool has_long_run_ = false;
  double tied_share_ = 0;  // of the window's weight
  double lump_share_ = 0;  // the same for its heaviest run of four or more
};

}  // namespace caltol::detail
