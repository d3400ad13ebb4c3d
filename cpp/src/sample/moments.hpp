// The mean and standard deviation, safe from overflow and from a large offset.
#pragma once

#include <cmath>
#include <functional>
#include <span>

#include "runtime/parallel.hpp"

namespace caltol::detail {

struct Moments {
  double mean;
  double sd;
};

// Of transform(value), which lies between `low` and `high`, with low < high.
template <class Transform = std::identity>
Moments moments(std::span<const double> values, double low, double high,
                const Transform& transform = {}) {
  const auto n = static_cast<double>(values.size());
  const double range = high - low;
  const auto sum = [&](const auto& term) {
    double total = 0;
    in_blocks(values, [&](std::span<const double> block) {
      double part = 0;
      for (const double value : block) part += term((transform(value) - low) / range);
      total += part;
    });
    return total;
  };
  const double mean = sum([](double u) { return u; }) / n;
  const double squares = sum([&](double u) { return (u - mean) * (u - mean); });
  return {low + range * mean, range * std::sqrt(squares / (n - 1))};
}

}  // namespace caltol::detail
