// The summed check loss, in O(log n).
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "math/quantile.hpp"
#include "posterior/knots.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {

// eta times the loss, less its minimum, as a function of the offset from `origin`. It is summed
// outward from the minimum, so that neither an outlier nor a large offset costs accuracy there.
class CheckLoss {
 public:
  void build(const Knots& knots, double tau, double eta, double origin) {
    knots_ = &knots;
    eta_ = eta;
    origin_ = origin;
    expected_ = expected_count(knots.n, tau);
    const std::size_t size = knots.values.size();
    least_ = last_true([&](std::size_t piece) { return slope(piece) < 0; }, 0, size - 1);
    at_knot_.assign(size, 0);
    const auto rise = [&](std::size_t piece) {
      if (piece % (1U << 20U) == 0) checkpoint();
      return slope(piece) * ((knots.values[piece] - knots.values[piece - 1]) * eta);
    };
    for (std::size_t i = least_ + 1; i < size; ++i) at_knot_[i] = at_knot_[i - 1] + rise(i);
    for (std::size_t i = least_; i > 0; --i) at_knot_[i - 1] = at_knot_[i] - rise(i);
  }

  double operator()(double offset) const {
    const std::span<const double> values = knots_->values;
    const auto after = std::ranges::partition_point(
        values, [&](double value) { return value - origin_ <= offset; });
    const auto piece = static_cast<std::size_t>(after - values.begin());
    const std::size_t anchor = piece > least_ ? piece - 1 : piece;
    return at_knot_[anchor] + slope(piece) * ((offset - (values[anchor] - origin_)) * eta_);
  }

 private:
  [[nodiscard]] double slope(std::size_t piece) const {
    return knots_->count_below(piece) - expected_;
  }

  const Knots* knots_ = nullptr;
  double eta_ = 1;
  double origin_ = 0;
  double expected_ = 0;
  std::size_t least_ = 0;
  std::vector<double> at_knot_;
};

}  // namespace caltol::detail
