// Arithmetic written once for a double and for a vector of them (a "pack"). It has internal
// linkage, because each instruction set compiles its own copy.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace caltol::detail {
namespace {  // NOLINT(misc-anonymous-namespace-in-header)

template <class P>
struct BitsOf {
  using type = std::uint64_t;
};

#if CALTOL_PACK_WIDTH > 1
using Pack = double __attribute__((vector_size(8 * CALTOL_PACK_WIDTH)));
using PackBits = std::uint64_t __attribute__((vector_size(8 * CALTOL_PACK_WIDTH)));
template <>
struct BitsOf<Pack> {
  using type = PackBits;
};
#else
using Pack = double;
#endif

template <class P>
constexpr std::size_t width = sizeof(P) / 8;

template <class P>
P load(const double* from) {
  P pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

template <class P>
void store(double* to, P pack) {
  std::memcpy(to, &pack, sizeof pack);
}

template <class To, class From>
To recast(From from) {
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

template <class P>
P splat(double value) {
  return value - P{};
}

template <class P>
P smaller(P a, P b) {
  return a < b ? a : b;
}

template <class P>
P larger(P a, P b) {
  return a > b ? a : b;
}

template <class P>
P magnitude(P a) {
  return larger(a, -a);
}

template <class P>
bool all_zero(P pack) {
  if constexpr (width<P> == 1) {
    return pack == 0;
  } else {
#ifdef __AVX512F__
    return _mm512_cmpneq_pd_mask(pack, P{}) == 0;
#elif defined(__AVX2__)
    return _mm256_movemask_pd(_mm256_cmp_pd(pack, P{}, _CMP_NEQ_UQ)) == 0;
#else
    return pack[0] + pack[1] == 0;
#endif
  }
}

template <class P>
struct Decay {
  P kept;  // exp(-x)
  P lost;  // 1 - exp(-x), accurate for small x
};

// For x >= 0; above 100 (and for NaN) it is taken at 100. With -x = k log 2 + r, the power of two
// is assembled from k's bits and exp(r) - 1 is from its (5, 5) Pade approximant.
template <class P>
inline Decay<P> decay(P x) {
  constexpr double rounder = 0x1.8p52 + 1023;  // leaves the biased exponent in the low bits
  x = smaller(x, splat<P>(100));
  const P shifted = rounder - x * 1.4426950408889634;
  const P k = shifted - rounder;
  const P r = k * -0.6931471805599453 - x;
  const P power = recast<P>(recast<typename BitsOf<P>::type>(shifted) << 52U);
  const P r2 = r * r;
  const P odd = r * (15120.0 + r2 * (420.0 + r2));
  const P even = 30240.0 + r2 * (3360.0 + r2 * 30.0);
  const P part = power * ((odd + odd) / (even - odd));
  return {power + part, (1.0 - power) - part};
}

// A positive, normal x as 2^exponent times a mantissa, which is within a factor of root 2 of 1.
template <class P>
struct Binary {
  P exponent;
  P mantissa;
};

template <class P>
inline Binary<P> split_binary(P x) {
  constexpr std::uint64_t one = 0x3ff0000000000000U;
  constexpr std::uint64_t root_half = 0x3fe6a09e667f3bcdU;
  using Bits = typename BitsOf<P>::type;
  const Bits exponent = (recast<Bits>(x) + (one - root_half)) >> 52U;
  return {recast<P>(exponent | 0x4330000000000000U) - (0x1p52 + 1023),
          recast<P>(recast<Bits>(x) + one - (exponent << 52U))};
}

// For a positive, normal x, to a relative 1e-15: log m = 2 atanh((m - 1) / (m + 1)).
template <class P>
inline P logarithm(P x) {
  const auto [k, m] = split_binary(x);
  const P s = (m - 1.0) / (m + 1.0);
  const P s2 = s * s;
  const P s4 = s2 * s2;
  const P low = (1.0 + s2 * (1.0 / 3)) + s4 * (1.0 / 5 + s2 * (1.0 / 7));
  const P high =
      (1.0 / 9 + s2 * (1.0 / 11)) + s4 * ((1.0 / 13 + s2 * (1.0 / 15)) + s4 * (1.0 / 17));
  return k * 0.6931471805599453 + (s + s) * (low + s4 * s4 * high);
}

// log(1 + x), accurate for small x: the quotient undoes the rounding of the sum.
template <class P>
inline P logarithm_1p(P x) {
  const P sum = larger(1.0 + x, splat<P>(0x1p-60));
  return sum == 1.0 ? x : logarithm(sum) * (x / (sum - 1.0));
}

// Interpolates a table linearly, at positions from 0 to under its last index.
template <class P>
inline P look_up(const double* table, P position) {
  if constexpr (width<P> == 1) {
    const int cell = static_cast<int>(position);
    return table[cell] + (position - cell) * (table[cell + 1] - table[cell]);
  } else {
#if CALTOL_PACK_WIDTH > 1
    using Cells = int __attribute__((vector_size(4 * CALTOL_PACK_WIDTH)));
    const Cells cells = __builtin_convertvector(position, Cells);
#ifdef __AVX2__
    // Each cell is loaded with the next, and the pairs of the even and odd lanes are interleaved.
    const auto two = [&](std::size_t lane) {
      return _mm256_loadu2_m128d(table + cells[lane + 2], table + cells[lane]);
    };
#endif
#ifdef __AVX512F__
    const auto four = [&](std::size_t lane) -> P {
      return _mm512_maskz_insertf64x4(0xff, _mm512_maskz_broadcast_f64x4(0xff, two(lane)),
                                      two(lane + 4), 1);
    };
    const P low = _mm512_maskz_unpacklo_pd(0xff, four(0), four(1));
    const P high = _mm512_maskz_unpackhi_pd(0xff, four(0), four(1));
#elif defined(__AVX2__)
    const P low = _mm256_unpacklo_pd(two(0), two(1));
    const P high = _mm256_unpackhi_pd(two(0), two(1));
#else
    const P low{table[cells[0]], table[cells[1]]};
    const P high{table[cells[0] + 1], table[cells[1] + 1]};
#endif
    return low + (position - __builtin_convertvector(cells, P)) * (high - low);
#endif
  }
}

}  // namespace
}  // namespace caltol::detail
