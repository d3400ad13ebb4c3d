// Whether lots differ, in distribution or in spread.
#pragma once

#include <cstdint>
#include <span>

namespace caltol::detail {

struct LotsDistance {
  double statistic;  // its mean is the number of lots less 1, if they are alike
  double variance;   // then, for values without ties
};

// The k-sample Anderson-Darling statistic on mid-ranks, of Scholz and Stephens (1987). It takes at
// least 4 values, not all equal, in at least 2 lots.
LotsDistance lots_distance(std::span<const double> values, std::span<const std::uint32_t> lots);

struct SpreadTest {
  double statistic;
  double pvalue;
};

// Levene's test on the distances from each lot's median. Both are NaN if those do not vary.
SpreadTest lots_spread(std::span<const double> values, std::span<const std::uint32_t> lots);

}  // namespace caltol::detail
