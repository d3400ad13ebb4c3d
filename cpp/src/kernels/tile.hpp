// Memory for tiles, aligned so that no row straddles two cache lines.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/kernels.hpp"

namespace caltol::detail {

// Calls visit(lane) for each bit that is set.
template <class F>
void for_each_lane(unsigned bits, const F& visit) {
  for (; bits != 0; bits &= bits - 1) visit(static_cast<std::size_t>(std::countr_zero(bits)));
}

class Tile {
 public:
  // At least this many rows. The contents stay as long as it need not grow.
  double* rows(std::size_t count) {
    if (memory_.size() < (count + 1) * lanes) memory_.resize((count + 1) * lanes);
    const auto address = reinterpret_cast<std::uintptr_t>(memory_.data());
    return memory_.data() + (lanes - address / sizeof(double) % lanes) % lanes;
  }

 private:
  std::vector<double> memory_;
};

}  // namespace caltol::detail
