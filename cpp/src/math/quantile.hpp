// Sample quantiles.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

#include "caltol/methods.hpp"

namespace caltol::detail {

// n * share, made whole where only rounding keeps it from being so: 20 * (1 - 0.95) is 1.
inline double expected_count(double n, double share) {
  const double count = n * share;
  const double whole = std::round(count);
  return whole > 0 && whole < n && std::abs(count - whole) <= 1e-15 * n ? whole : count;
}

// The definitions of Hyndman and Fan (1996).
inline double sample_quantile(std::span<const double> sorted, double tau,
                              QuantileMethod method = QuantileMethod::linear) {
  const auto n = static_cast<double>(sorted.size());
  double rank = 0;
  switch (method) {
    case QuantileMethod::linear:
      rank = expected_count(n - 1, tau) + 1;
      break;
    case QuantileMethod::inverted_cdf:
      rank = std::ceil(expected_count(n, tau));
      break;
    case QuantileMethod::hazen:
      rank = n * tau + 0.5;
      break;
    case QuantileMethod::weibull:
      rank = expected_count(n + 1, tau);
      break;
    case QuantileMethod::median_unbiased:
      rank = (n + 1.0 / 3) * tau + 1.0 / 3;
      break;
  }
  const double position = std::clamp(rank, 1.0, n) - 1;
  const auto below = static_cast<std::size_t>(position);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)],
                   position - static_cast<double>(below));
}

}  // namespace caltol::detail
