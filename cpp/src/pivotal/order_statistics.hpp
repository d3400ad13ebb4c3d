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

  // A tile of places in a table of logits, a row for each depth. A sample's number alone decides
  // its values.
  const double* draw(const std::array<std::uint32_t, lanes>& samples, const LogitTable& table);

 private:
  struct LongSpacing {
    std::size_t row;
    double gaps;
  };

  const Kernels& kernels_ = kernels();
  std::vector<UniformSource> sources_;  // one for each spacing
  std::vector<LongSpacing> long_spacings_;
  Tile tile_;
};

}  // namespace caltol::detail
