// How far past its data ICH Q1E lets a shelf life lie (sections 2.4 and 2.5, and appendix A).
#pragma once

#include <optional>

#include "caltol/shelf_life.hpp"

namespace caltol::detail {

// Sets `starts_late`, `cap` and `allowed` from the rest of a shelf life.
void cap_extrapolation(ShelfLife& life, Storage storage, std::optional<TimeUnit> unit);

}  // namespace caltol::detail
