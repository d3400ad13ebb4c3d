// The reference shapes, as quantile functions of the logit of the probability.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "kernels/kernels.hpp"

namespace caltol::detail {

// A fine table with linear interpolation. `quantile` and `cdf` are exact inverses, so the table
// is itself a distribution, and simulating from it has no approximation error.
class Shape {
 public:
  static constexpr double reach = 36;
  static constexpr double steps = 64;  // per unit of logit
  static constexpr auto size = static_cast<std::size_t>(2 * reach * steps) + 1;

  using Table = std::array<double, size>;

  explicit Shape(double (*exact)(double logit));
  explicit Shape(const Table& table) : table_(table) {}

  [[nodiscard]] Shape mirrored() const;

  static double logit(std::size_t place) { return static_cast<double>(place) / steps - reach; }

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
  Table table_{};
};

// With its long tail to either side.
struct Skewed {
  explicit Skewed(double (*exact)(double logit)) : right(exact), left(right.mirrored()) {}

  Shape right;
  Shape left;
};

struct CommonShapes {
  Shape uniform;
  Shape normal;
  Shape logistic;
  Shape laplace;
  Shape student;  // t(3)
  Skewed exponential;
  Skewed pareto;  // of index 2
};

struct ExtremeShapes {
  Shape cauchy;
  Skewed pareto;     // of index 1
  Skewed lognormal;  // of geometric SD 8
};

// Each set is made when it is first wanted.
const CommonShapes& common_shapes();
const ExtremeShapes& extreme_shapes();

inline const Shape& normal_shape() { return common_shapes().normal; }

}  // namespace caltol::detail
