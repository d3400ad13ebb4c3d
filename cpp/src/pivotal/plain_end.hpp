// One lane of a tile whose ties the kernel has read: what TiedEnd gives, for a plain grid.
#pragma once

#include <cstddef>
#include <optional>

#include "kernels/kernels.hpp"
#include "pivotal/grid.hpp"

namespace caltol::detail {

class PlainEnd {
 public:
  // `values` are the lane's own, before they were spread.
  PlainEnd(const PlainTies& ties, const EndValues& values, std::size_t knots, std::size_t lane)
      : ties_(ties), values_(values), knots_(knots), lane_(lane) {}

  // Whether the grid is not plain after all, and TiedEnd must read it.
  [[nodiscard]] bool needs_care() const {
    if (ties_.needs_care[lane_] != 0) return true;
    const std::size_t first = index(ties_.near_first[lane_]);
    return coarser_step([&](std::size_t i) { return value(first + i); },
                        index(ties_.near_last[lane_]) - first + 1, value(knots_ - 1), step())
        .has_value();
  }

  [[nodiscard]] double slack() const { return slack_of(step()); }
  [[nodiscard]] double tidy(double value) const { return grid_point(value, step(), 0, 0); }

  // Empty where the steps may be growing outward, which TiedEnd allows for.
  [[nodiscard]] std::optional<double> snap(double limit) const {
    std::size_t first = 0;
    std::size_t next = after(0);
    for (; next < knots_ && limit < value(first) / 2 + value(next) / 2; next = after(next))
      first = next;
    const Step gap = step_inside(first > 0 ? first - 1 : next - 1);
    if (first == 0 && after(next) < knots_ && after(next) - next > 1) {
      const double growth = gap.size() / step_inside(after(next) - 1).size();
      if (growth > 1.01 && growth < most_growth) return std::nullopt;
    }
    const bool beside_ties = next - first > 1 || (next < knots_ && after(next) - next > 1);
    const Anchor anchor{value(first), outer_step(step(), gap, next - first, first == 0),
                        beside_ties};
    return snap_outward(limit, anchor, step(), 0);
  }

 private:
  static std::size_t index(double knot) { return static_cast<std::size_t>(static_cast<int>(knot)); }

  [[nodiscard]] double value(std::size_t knot) const {
    return values_.sign * values_.values[static_cast<std::ptrdiff_t>(knot) * values_.step];
  }

  // The first knot of the next run.
  [[nodiscard]] std::size_t after(std::size_t knot) const {
    return index(ties_.last[knot * lanes + lane_]) + 1;
  }
  [[nodiscard]] Step step_inside(std::size_t knot) const { return {value(knot), value(knot + 1)}; }
  [[nodiscard]] Step step() const { return step_inside(index(ties_.step_knot[lane_])); }

  const PlainTies& ties_;
  EndValues values_;
  std::size_t knots_;
  std::size_t lane_;
};

}  // namespace caltol::detail
