// SplitMix64 (Steele, Lea and Flood, 2014), for one word or a vector of them.
#pragma once

#include <cstdint>

namespace caltol::detail {

inline constexpr std::uint64_t split_mix_step = 0x9e3779b97f4a7c15U;

// The random bits of a state. It has internal linkage, because the kernels compile it too.
template <class Bits>
static inline Bits split_mix(Bits z) {
  z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
  return z ^ (z >> 31U);
}

}  // namespace caltol::detail
