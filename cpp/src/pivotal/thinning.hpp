// A sorted sample thinned to fewer values, at evenly spaced ranks that are the same from either
// end.
#pragma once

#include <cstddef>

#include "sample/censored.hpp"
#include "sample/marks.hpp"

namespace caltol::detail {

// Writes `size` values, each `step` from the next.
void thin(const MarkedValues& sorted, std::size_t size, double* to, std::size_t step);

// Writes `size` consecutive values, and the codes of their marks.
void thin(const CensoredSample& sample, std::size_t size, double* values, double* marks);

}  // namespace caltol::detail
