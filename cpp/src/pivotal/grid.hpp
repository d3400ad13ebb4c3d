// A rounding grid: its steps, and its points as the doubles that a user would type.
#pragma once

#include <cstddef>
#include <optional>

#include "math/decimal.hpp"

namespace caltol::detail {

// Two observed values that lie one step apart.
struct Step {
  double outer;
  double inner;

  [[nodiscard]] double size() const { return outer - inner; }
};

// The point a whole number of `steps` outward of an observed value; each value may be off by
// `noise`. Where the point is a short decimal it is that decimal exactly, so that it equals a
// specification's bound. Otherwise it errs outward, so as not to fall just short of the real one.
double grid_point(double anchor, Step step, double steps, double noise);

// The rounding step on a run's outer side, given the gap there (for the outermost run, the gap
// inside it). A pair may be tied by chance, and gets the grid's step. A longer run is taken to
// reach halfway to the next value out, since a step may grow outward.
inline Step outer_step(Step grid, Step gap, std::size_t size, bool is_outermost) {
  return (gap.size() < grid.size() ? !is_outermost : size >= 3) ? gap : grid;
}

// How far an observed value may lie from the grid point that it stands for.
inline double slack_of(Step step) { return step.size() / 16; }
inline double step_of(double slack) { return 16 * slack; }

// A gap that is this many times the next one has skipped a point, and is no growing step.
inline constexpr double most_growth = 1.9;

// The observed value nearest to a limit.
struct Anchor {
  double value;
  Step outer_step;
  bool beside_ties;  // it, or the next value in, repeats
};

// The further out of a limit and the grid point nearest to it. If a limit covers the quantile
// before rounding, the point that it rounds to covers the quantile after.
double snap_outward(double limit, const Anchor& anchor, Step step, double noise);

// Data recorded to significant figures go 9.8, 9.9, 10, 11. The wider step may be seen once, or not
// at all, so it is taken from the digits: the values from a power of ten up have one place fewer.
// This is that step, from the power of ten, given `count` decreasing values and the sample's least;
// empty unless it is wider than `step`.
template <class Values>
std::optional<Step> coarser_step(const Values& value_at, std::size_t count, double least,
                                 Step step) {
  const double top = value_at(0);
  const double bottom = value_at(count - 1);
  if (!(top > 1e-290 && top < 1e290 && bottom > top / 10)) return std::nullopt;
  const DecimalPlace decade = DecimalPlace::within(top * (1 + 1e-6));
  const double start = decade.size() * (1 - 1e-6);
  if (bottom >= start) return std::nullopt;
  const auto fits = [&](const DecimalPlace& place, bool above) {
    for (std::size_t i = 0; i < count; ++i) {
      const double value = value_at(above ? i : count - 1 - i);
      if ((value >= start) != above) break;
      if (!place.holds(value, 2e-7 * value)) return false;
    }
    return true;
  };
  DecimalPlace place = decade.finer();
  for (int figures = 2; figures <= 4 && place.size() > 1.01 * step.size();
       ++figures, place = place.finer()) {
    if (!place.holds(top, 2e-7 * top)) continue;
    if (fits(place, false)) break;
    if (!fits(place, true)) continue;
    // A sample that spans less than the wide step would not reach its next point.
    if (!fits(place.finer(), false) || top - least < 0.999 * place.size()) break;
    return Step{decade.size() + place.size(), decade.size()};
  }
  return std::nullopt;
}

}  // namespace caltol::detail
