// Logarithms and exponentials of whole arrays, within two units in the last place. Like pack.hpp,
// it has internal linkage.
#pragma once

#include <limits>

#include "kernels/kernels.hpp"
#include "kernels/pack.hpp"

namespace caltol::detail {
namespace {  // NOLINT(misc-anonymous-namespace-in-header)

// log 2 in two parts. The first has 32 bits, so its product with an exponent is exact.
constexpr double log2_head = 0x1.62e42fee00000p-1;
constexpr double log2_rest = 0x1.a39ef35793c76p-33;
constexpr double unbounded = std::numeric_limits<double>::infinity();

// For any x; it is minus infinity from 0 down. With x = 2^k (1 + f) and s = f / (2 + f), the series
// of 2 atanh(s) is arranged as f less a small correction.
template <class P>
inline P precise_log(P x) {
  const auto is_tiny = x < 0x1p-1000;
  const Binary<P> parts = split_binary(is_tiny ? x * 0x1p100 : x);
  const P k = is_tiny ? parts.exponent - 100.0 : parts.exponent;
  const P f = parts.mantissa - 1.0;
  const P s = f / (2.0 + f);
  const P s2 = s * s;
  const P s4 = s2 * s2;
  const P odd = 2.0 / 3 + s4 * (2.0 / 7 + s4 * (2.0 / 11 + s4 * (2.0 / 15 + s4 * (2.0 / 19))));
  const P even = 2.0 / 5 + s4 * (2.0 / 9 + s4 * (2.0 / 13 + s4 * (2.0 / 17 + s4 * (2.0 / 21))));
  const P log = k * log2_head + (f - (s * (f - (s2 * odd + s4 * even)) - k * log2_rest));
  const P of_positive = x < unbounded ? log : x;
  return x <= 0.0 ? splat<P>(-unbounded) : of_positive;
}

// exp(x) = (1 + part) half_power other_half, in which neither power of two overflows.
template <class P>
struct Exponential {
  // With x = k log 2 + r, exp(r) - 1 is from its (6, 6) Pade approximant.
  explicit Exponential(P given) {
    constexpr double rounder = 0x1.8p52 + 1023;  // leaves the biased exponent in the low bits
    const auto power_of = [](P shifted) {
      return recast<P>(recast<typename BitsOf<P>::type>(shifted) << 52U);
    };
    const P x = larger(splat<P>(-750), smaller(splat<P>(750), given));
    const P k = (x * 1.4426950408889634 + rounder) - rounder;
    const P half = k * 0.5 + rounder;
    half_power = power_of(half);
    other_half = power_of((k - (half - rounder)) + rounder);
    const P r = (x - k * log2_head) - k * log2_rest;
    const P r2 = r * r;
    const P odd = r * (332640.0 + r2 * (10080.0 + r2 * 42.0));
    const P even = 665280.0 + r2 * (75600.0 + r2 * (840.0 + r2));
    part = (odd + odd) / (even - odd);
  }

  P part;
  P half_power;
  P other_half;
};

// By function(pack, place). The last pack may overlap the one before it, and so is read first.
template <class F>
inline void replace_each(double* values, std::size_t count, const F& function) {
  if (count < width<Pack>) {
    double padded[width<Pack>] = {};
    std::memcpy(padded, values, count * sizeof(double));
    store(padded, function(load<Pack>(padded), 0));
    std::memcpy(values, padded, count * sizeof(double));
    return;
  }
  const std::size_t last = count - width<Pack>;
  const Pack tail = function(load<Pack>(values + last), last);
  for (std::size_t i = 0; i < last; i += width<Pack>)
    store(values + i, function(load<Pack>(values + i), i));
  store(values + last, tail);
}

inline void take_logs(double* values, std::size_t count) {
  replace_each(values, count, [](Pack x, std::size_t) { return precise_log(x); });
}

// Near the largest, it is log(1 + d), and the last term undoes the rounding of that sum.
inline void take_log_shares(double* values, std::size_t count, const double* by_lane) {
  double logs[lanes];
  std::memcpy(logs, by_lane, sizeof logs);
  take_logs(logs, lanes);
  replace_each(values, count, [&](Pack x, std::size_t place) {
    const std::size_t lane = place % lanes / width<Pack> * width<Pack>;
    const Pack largest = load<Pack>(by_lane + lane);
    const auto is_near = x > largest * 0.5;
    const Pack d = (x - largest) / largest;
    const Pack sum = 1.0 + d;
    const Pack log = precise_log(is_near ? sum : x);
    return is_near ? log + (d - (sum - 1.0)) * (2.0 - sum) : log - load<Pack>(logs + lane);
  });
}

inline void take_exps(double* values, std::size_t count) {
  replace_each(values, count, [](Pack x, std::size_t) {
    const Exponential<Pack> found(x);
    return (1.0 + found.part) * found.half_power * found.other_half;
  });
}

inline void take_exps_less_one(double* values, std::size_t count) {
  replace_each(values, count, [](Pack x, std::size_t) {
    const Exponential<Pack> found(x);
    const Pack power = found.half_power * found.other_half;
    return power * found.part + (power - 1.0);
  });
}

}  // namespace
}  // namespace caltol::detail
