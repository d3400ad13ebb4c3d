// The reference shapes, as quantile functions of the logit of the probability.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "caltol/methods.hpp"

namespace caltol::detail {

// A fine table with linear interpolation. `quantile` and `cdf` are exact inverses, so the table
// is itself a distribution, and simulating from it has no approximation error.
class Shape {
 public:
  static constexpr double reach = 36;
  static constexpr double steps = 64;  // per unit of logit
  static constexpr auto size = static_cast<std::size_t>(2 * reach * steps) + 1;

  explicit Shape(double (*exact)(double logit));

  // Where a logit falls in the table; shared by all shapes.
  struct Place {
    int cell;
    double fraction;
  };

  static Place place(double logit) {
    const double position =
        std::clamp((logit + reach) * steps, 0.0, static_cast<double>(size) - 1.001);
    const int cell = static_cast<int>(position);
    return {cell, position - cell};
  }

  [[nodiscard]] double quantile(Place at) const {
    const double* cell = table_.data() + at.cell;
    return cell[0] + at.fraction * (cell[1] - cell[0]);
  }

  [[nodiscard]] double cdf(double value) const;

 private:
  std::array<double, size> table_{};
};

// With `mirrors`, also the skewed shapes turned round: a limit may face either of their tails.
std::vector<const Shape*> reference_shapes(TailWeight tails, bool mirrors);

}  // namespace caltol::detail
