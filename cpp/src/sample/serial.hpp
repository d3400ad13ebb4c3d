// What values in time order are worth, where neighbours are alike.
#pragma once

#include <span>

namespace caltol::detail {

// How many of them count as one independent value. The scores are in time order, have a mean near
// 0, and are at least 10 and not all equal. They may be left reversed.
double serial_inflation(std::span<double> scores);

}  // namespace caltol::detail
