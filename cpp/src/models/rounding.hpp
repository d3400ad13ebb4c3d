// The step to which a column of values was recorded.
#pragma once

#include <vector>

namespace caltol::detail {

// From up to a few thousand of them; 0 if they show none.
double recorded_step(std::vector<double> values);

inline constexpr std::size_t most_for_step = 2048;

}  // namespace caltol::detail
