#include "math/holding_range.hpp"

#include <algorithm>

#include "math/roots.hpp"

namespace caltol::detail {

HoldingRange::HoldingRange(double content)
    : content_(content),
      critical_(find_critical()),
      inverse_unit_(1 / std::min(1.0, -critical_)),
      ends_(tabulate()) {}

// The log of the share that is held, over the content.
double HoldingRange::excess(double v, double log_ratio) const {
  return std::log(-std::expm1(v * std::expm1(log_ratio)) / content_) - v * std::exp(log_ratio);
}

// The search is on the log of minus the log of the ratio, at the v that holds the most.
double HoldingRange::find_critical() const {
  const auto at_best = [&](double position) {
    const double log_ratio = -std::exp(position);
    return excess(log_ratio / std::expm1(log_ratio), log_ratio);
  };
  return -std::exp(find_root(at_best, std::log(content_), 4));
}

// The excess is concave, so Newton's method reaches each root from outside.
double HoldingRange::solve_end(double log_ratio, bool upper) const {
  const double ratio = std::exp(log_ratio);
  const double rest = -std::expm1(log_ratio);
  if (upper && !(ratio > 1e-280)) return infinity;
  double v = upper ? -std::log(content_) / ratio : -std::log1p(-content_);
  for (int round = 0; round < 60; ++round) {
    const double step = excess(v, log_ratio) / (rest / std::expm1(v * rest) - ratio);
    v -= step;
    if (!(std::abs(step) > 1e-7 * v)) break;
  }
  return std::log(v);
}

LogRange HoldingRange::solve(double log_ratio) const {
  return {solve_end(log_ratio, false), solve_end(log_ratio, true)};
}

// Its points lie half a step to each side of the critical ratio, where the roots would meet.
SmoothTable HoldingRange::tabulate() const {
  constexpr double step = 1.0 / 32;
  const auto end_at = [&](double root) {
    return solve_end(critical_ - root * root / inverse_unit_, root > 0);
  };
  return {end_at, -reach - step / 2, reach, step};
}

}  // namespace caltol::detail
