// Functions of whole arrays, in place. Their bits are the same on every machine.
#pragma once

#include <span>

#include "kernels/kernels.hpp"
#include "math/lanes.hpp"

namespace caltol::detail {

// Minus infinity for a value that is not positive.
inline void to_logs(std::span<double> values) {
  kernels().elementwise.log(values.data(), values.size());
}

inline double log_or_floor(double value) {
  to_logs({&value, 1});
  return value;
}

// The logarithms of value / largest, accurate where the two are close.
inline void to_log_shares(std::span<double> values, double largest) {
  ByLane<lanes> all{};
  all.fill(largest);
  kernels().elementwise.log_share(values.data(), values.size(), all.data());
}

// The same for a tile.
inline void to_log_shares(std::span<double> tile, const ByLane<lanes>& largest) {
  kernels().elementwise.log_share(tile.data(), tile.size(), largest.data());
}

inline void to_exps(std::span<double> values) {
  kernels().elementwise.exp(values.data(), values.size());
}

// For values up to 700.
inline void to_exps_less_one(std::span<double> values) {
  kernels().elementwise.exp_less_one(values.data(), values.size());
}

}  // namespace caltol::detail
