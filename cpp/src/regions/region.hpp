// The fit of a region, with what only the bindings know of the columns.
#pragma once

#include <vector>

#include "caltol/region.hpp"

namespace caltol::detail {

// `float32_columns` is empty, or says of each column whether it was held as float32.
Region region_of(const Rows& x, const std::vector<bool>& float32_columns, const Request& request,
                 const Method& method, const RegionOptions& options, const Controls& controls);

}  // namespace caltol::detail
