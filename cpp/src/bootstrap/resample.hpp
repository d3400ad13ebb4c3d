// A bootstrap resample as counts on the sorted sample, drawn only where they are looked at.
#pragma once

#include <cstddef>
#include <cstdint>

namespace caltol::detail {

// Ranks are grouped in blocks. The n draws are split between halves of the blocks by a binomial,
// recursively, and each split and block has its own stream. So any range of a resample can be
// drawn alone, or again, and agrees with every other range of it: nothing needs storing.
inline constexpr std::size_t resample_block = 64;

// Ranks [first, last), widened to whole blocks.
struct BlockRange {
  BlockRange(std::size_t from, std::size_t to, std::size_t n);

  [[nodiscard]] std::size_t size() const { return last - first; }

  std::size_t first;
  std::size_t last;
};

// Sets below[i * step] to the number of draws with rank under range.first + i, for i up to and
// with range.size().
void draw_resample(std::uint64_t key, std::size_t n, BlockRange range, double* below,
                   std::size_t step);

}  // namespace caltol::detail
