// The reference shapes, as quantile functions of the logit of the probability.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "kernels/kernels.hpp"
#include "pivotal/family.hpp"

namespace caltol::detail {

// A fine table with linear interpolation. `quantile` and `cdf` are exact inverses, so the table
// is itself a distribution, and simulating from it has no approximation error.
class Shape {
 public:
  static constexpr double reach = 36;
  static constexpr double steps = 64;  // per unit of logit
  static constexpr auto size = static_cast<std::size_t>(2 * reach * steps) + 1;

  explicit Shape(double (*exact)(double logit));

  static constexpr LogitTable layout{reach, steps, static_cast<double>(size) - 1.001};

  // Where a logit falls in the table; the same for all shapes.
  static double place(double logit) {
    return std::clamp((logit + reach) * steps, 0.0, layout.last);
  }

  [[nodiscard]] const double* table() const { return table_.data(); }

  [[nodiscard]] double quantile(double place) const {
    const auto cell = static_cast<std::size_t>(place);
    return table_[cell] + (place - static_cast<double>(cell)) * (table_[cell + 1] - table_[cell]);
  }

  // Replaces each value by the probability below it.
  static constexpr std::size_t most_at_once = 2 * lanes;
  void cdf(std::span<double> values) const;

 private:
  std::array<double, size> table_{};
};

const Shape& normal_shape();

// With `mirrors`, also the skewed shapes turned round: a limit may face either of their tails.
std::vector<const Shape*> reference_shapes(Family tails, bool mirrors);

}  // namespace caltol::detail
