// The points of a rounding grid, as the doubles that a user would type.
#pragma once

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

}  // namespace caltol::detail
