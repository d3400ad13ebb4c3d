// Simulates chosen order statistics of a uniform sample, without the rest of it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/tile.hpp"

namespace caltol::detail {

class UniformOrderStatistics {
 public:
  // The depths increase, and count from the top of a sample of n.
  UniformOrderStatistics(std::span<const double> depths, std::size_t n);

  // A tile of logits, a row for each depth. A sample's number alone decides its values.
  const double* draw(const std::array<std::uint32_t, lanes>& samples);

 private:
  struct Spacing {
    std::uint64_t name;
    double gaps;
  };

  const Kernels& kernels_ = kernels();
  std::vector<Spacing> spacings_;
  Tile tile_;
};

}  // namespace caltol::detail
