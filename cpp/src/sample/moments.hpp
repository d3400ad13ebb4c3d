// The mean and standard deviation, safe from overflow and from a large offset.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "math/lanes.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {

struct Moments {
  double mean;
  double sd;
};

// The moments of each lane's values, which lie between its `low` and `high`, with low < high.
template <std::size_t Width>
std::array<Moments, Width> lane_moments(std::span<const double> values, const ByLane<Width>& low,
                                        const ByLane<Width>& high) {
  const auto n = static_cast<double>(values.size()) / Width;
  ByLane<Width> range{};
  for (std::size_t lane = 0; lane < Width; ++lane) range[lane] = high[lane] - low[lane];
  const auto sum = [&](const auto& term) {
    ByLane<Width> total{};
    in_blocks(values, [&](std::span<const double> block) {
      const auto part = lane_sums<Width>(block.size(), [&](std::size_t i, std::size_t lane) {
        return term((block[i] - low[lane]) / range[lane], lane);
      });
      for (std::size_t lane = 0; lane < Width; ++lane) total[lane] += part[lane];
    });
    return total;
  };
  ByLane<Width> mean = sum([](double u, std::size_t) { return u; });
  for (double& own : mean) own /= n;
  const ByLane<Width> squares =
      sum([&](double u, std::size_t lane) { return (u - mean[lane]) * (u - mean[lane]); });
  std::array<Moments, Width> found{};
  for (std::size_t lane = 0; lane < Width; ++lane) {
    found[lane] = {low[lane] + range[lane] * mean[lane],
                   range[lane] * std::sqrt(squares[lane] / (n - 1))};
  }
  return found;
}

inline Moments moments(std::span<const double> values, double low, double high) {
  return lane_moments<1>(values, {low}, {high})[0];
}

// The values shifted and scaled to run from 0 to 1, so that no square overflows and no offset costs
// digits. There must be at least one.
inline std::vector<double> in_unit_range(std::span<const double> values) {
  const auto [low, high] = std::ranges::minmax(values);
  const double half_range = high > low ? high / 2 - low / 2 : 1;
  std::vector<double> scaled(values.begin(), values.end());
  for (double& value : scaled) value = (value / 2 - low / 2) / half_range;
  return scaled;
}

}  // namespace caltol::detail
