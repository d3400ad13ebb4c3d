// A cell's shape is the cell with each digit but a leading zero made 1. Whether it is a number
// depends on nothing else, and a million cells have few shapes.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "sample/grouping.hpp"

namespace caltol::detail {

// The distinct shapes in the order of their appearance. `codes` gets each cell's place among them.
std::vector<std::string> encode_shapes(const Texts& cells, std::span<Code> codes);

}  // namespace caltol::detail
