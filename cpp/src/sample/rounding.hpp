// How a whole sample was recorded. The default's limits read the grid at each end apart, in
// pivotal/ties.hpp, since significant figures can make it differ from one end to the other.
#pragma once

#include <cstddef>
#include <vector>

namespace caltol::detail {

inline constexpr std::size_t most_for_step = 2048;

// The step of its grid, from up to that many of its values; 0 if they show none.
double recorded_step(std::vector<double> values);

// Spreads each run of equal values evenly over its rounding cell. False if there is no run.
bool spread_runs(std::vector<double>& sorted, bool stay_positive);

}  // namespace caltol::detail
