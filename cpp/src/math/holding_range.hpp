// Where two Weibull limits hold a content: the values of v for which exp(-v ratio) - exp(-v) is at
// least that, with ratio < 1.
#pragma once

#include <cmath>

#include "math/smooth_table.hpp"

namespace caltol::detail {

// In log v. It is empty unless from < to.
struct LogRange {
  double from;
  double to;
};

// The range closes at a critical ratio, as the root of the distance from it. In that root, signed
// by the end, its two ends are one smooth curve.
class HoldingRange {
 public:
  explicit HoldingRange(double content);

  [[nodiscard]] double content() const { return content_; }

  [[nodiscard]] LogRange operator()(double log_ratio) const {
    const double distance = (critical_ - log_ratio) * inverse_unit_;
    if (!(distance > 0)) return {0, 0};
    if (distance > reach * reach) return solve(log_ratio);
    const double root = std::sqrt(distance);
    return {ends_(-root), ends_(root)};
  }

 private:
  static constexpr double reach = 6;  // of the table

  [[nodiscard]] double excess(double v, double log_ratio) const;
  [[nodiscard]] double find_critical() const;
  [[nodiscard]] double solve_end(double log_ratio, bool upper) const;
  [[nodiscard]] LogRange solve(double log_ratio) const;
  [[nodiscard]] SmoothTable tabulate() const;

  double content_;
  double critical_;  // the log of that ratio
  double inverse_unit_;
  SmoothTable ends_;
};

}  // namespace caltol::detail
