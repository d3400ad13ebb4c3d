// Ties at one end of a sample, read as rounding on a grid that is inferred near the limit.
#pragma once

#include <cmath>
#include <cstddef>

#include "pivotal/end.hpp"
#include "pivotal/grid.hpp"
#include "pivotal/runs.hpp"
#include "sample/ordered_sample.hpp"

namespace caltol::detail {

// Whether a window with this least gap is worth reading for ties.
inline bool may_be_tied(double least_gap, double scale) { return !(least_gap > 3e-4 * scale); }

// It works on the sample turned so that its end is the upper one, and reuses its memory.
class TiedEnd {
 public:
  // False if the window has no ties. `sample` is null if the knots are all of it. `known_step` is
  // that of a grid on which the values are known to lie, so that no run is a lump; or 0.
  bool read(const EndWindow& window, Depths knots, const EndValues& values, OrderedSample* sample,
            double known_step = 0);

  void reserve(std::size_t knots);

  // Whether the scale's whole window is one value.
  [[nodiscard]] bool is_flat() const { return first_ == last_; }

  // Values that lie this close are tied.
  [[nodiscard]] double tolerance() const { return noise_.tolerance; }

  // Whether one value fills most of the window with no sign of a grid around it: a lump in the
  // population, which says nothing of the tail beyond it.
  [[nodiscard]] bool is_lump() const { return is_lump_; }

  // Given the knots from the outside in, spreads each run in and beside the window evenly over its
  // rounding cell. Ties further off change the posterior too little to matter.
  void spread(Depths knots, double* values, std::size_t stride) const;

  // See snap_outward.
  [[nodiscard]] double snap(double limit) const;

  [[nodiscard]] double slack() const { return std::isfinite(step_.size()) ? slack_of(step_) : 0; }

  // The grid point that an observed value stands for.
  [[nodiscard]] double tidy(double value) const;

 private:
  void read_rest(OrderedSample& sample, double sign);
  void locate(const EndWindow& window);
  bool find_step();
  [[nodiscard]] bool most_gaps_suit(Step step) const;
  bool absorb_strays();
  void find_coarsening();
  [[nodiscard]] bool has_lump(const EndWindow& window) const;
  [[nodiscard]] bool has_grid_around(std::size_t run) const;
  [[nodiscard]] Step step_inside(std::size_t run) const;
  [[nodiscard]] Step step_outside(std::size_t run) const;
  [[nodiscard]] double growing_step() const;
  [[nodiscard]] std::size_t nearest(double value) const;

  Runs runs_;
  Runs spare_runs_;
  Noise noise_;
  std::size_t first_ = 0;  // the runs that meet the window
  std::size_t last_ = 0;
  std::size_t near_first_ = 0;  // those, and the neighbours that tell of the grid
  std::size_t near_last_ = 0;
  Step step_{};
  Step coarse_step_{};  // from its inner value outward, where significant figures widen the step
  bool is_lump_ = false;
};

}  // namespace caltol::detail
