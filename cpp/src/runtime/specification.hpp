// The one rule by which limits meet a specification.
#pragma once

#include <algorithm>

#include "runtime/checks.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

// Where the population can lie: its support, and under the log transform only above 0.
inline Support reach_of(Support support, bool on_logs) {
  if (on_logs) support.low = std::max(support.low, 0.0);
  return support;
}

// An open bound is infinite.
struct Specification {
  // The sides that it bounds.
  [[nodiscard]] Side side() const {
    require(std::isfinite(low) || std::isfinite(high), "the specification must have a bound");
    if (std::isfinite(low) && std::isfinite(high)) return Side::two_sided;
    return std::isfinite(low) ? Side::lower : Side::upper;
  }

  void check() const {
    if (!(low < high)) {
      refuse("the specification", "be a low bound and a higher one",
             show(low) + " and " + show(high));
    }
  }

  // An open side meets no finite bound, unless the population cannot pass it. NaN meets nothing.
  [[nodiscard]] bool is_met(double lower, double upper, Support reach) const {
    lower = std::max(lower, reach.low);
    upper = std::min(upper, reach.high);
    return (lower >= low || is_at(lower, low)) && (upper <= high || is_at(upper, high));
  }

  double low;
  double high;
};

}  // namespace caltol::detail
