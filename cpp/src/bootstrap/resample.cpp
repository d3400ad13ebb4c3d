#include "bootstrap/resample.hpp"

#include <algorithm>
#include <array>

#include "math/random.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {
namespace {

struct Drawing {
  BlockRange range;
  double* below;
  std::size_t step;

  void scatter(Random random, std::size_t first, std::size_t size, double before,
               double draws) const {
    std::array<std::int32_t, resample_block> counts{};
    // Each word gives four ranks, as the leading digits of a fraction written in base `size`.
    std::uint64_t fraction = 0;
    const auto total = static_cast<std::size_t>(draws);
    for (std::size_t i = 0; i < total; ++i) {
      if (i % 4 == 0) fraction = random.bits() >> 6U;
      fraction *= size;
      ++counts[fraction >> 58U];
      fraction &= (std::uint64_t{1} << 58U) - 1;
    }
    double* out = below + (first - range.first) * step;
    *out = before;
    std::int32_t running = 0;
    for (std::size_t i = 0; i < size; ++i) {
      running += counts[i];
      out += step;
      *out = before + running;
    }
  }

  void split(std::uint64_t key, std::size_t first, std::size_t last, double before,
             double draws) const {
    if (last <= range.first || first >= range.last) return;
    Random random(key);
    if (last - first <= resample_block) {
      if (first % (resample_block << 12U) == 0 && first > 0) checkpoint();
      scatter(random, first, last - first, before, draws);
      return;
    }
    const std::size_t blocks = (last - first + resample_block - 1) / resample_block;
    const std::size_t middle = first + blocks / 2 * resample_block;
    const double left = random.binomial(
        draws, static_cast<double>(middle - first) / static_cast<double>(last - first));
    split(substream(key, 1), first, middle, before, left);
    split(substream(key, 2), middle, last, before + left, draws - left);
  }
};

}  // namespace

BlockRange::BlockRange(std::size_t from, std::size_t to, std::size_t n)
    : first(from / resample_block * resample_block),
      last(std::min(n, (to + resample_block - 1) / resample_block * resample_block)) {}

void draw_resample(std::uint64_t key, std::size_t n, BlockRange range, double* below,
                   std::size_t step) {
  Drawing{range, below, step}.split(key, 0, n, 0, static_cast<double>(n));
}

}  // namespace caltol::detail
