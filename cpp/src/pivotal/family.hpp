// The sets of reference shapes.
#pragma once

#include <cstdint>

#include "caltol/methods.hpp"

namespace caltol::detail {

enum class Family : std::uint8_t {
  heavy,
  light,
  lot_effects,  // uniform, normal and logistic
};

inline Family family_of(TailWeight tails) {
  return tails == TailWeight::heavy ? Family::heavy : Family::light;
}

}  // namespace caltol::detail
