// The normal tolerance factor for independent values, from a cache.
#pragma once

#include <cstddef>

#include "runtime/target.hpp"

namespace caltol::detail {

double exact_factor(const Target& target, std::size_t n);

}  // namespace caltol::detail
