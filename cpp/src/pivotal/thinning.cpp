#include "pivotal/thinning.hpp"

#include <algorithm>

namespace caltol::detail {
namespace {

// Calls take(place, rank). The middle place is taken from both ends, the lower first.
template <class Take>
void for_each_thinned(std::size_t n, std::size_t size, const Take& take) {
  const double spacing = static_cast<double>(n) / static_cast<double>(size);
  for (std::size_t i = 0; 2 * i < size; ++i) {
    const auto depth = static_cast<std::size_t>((static_cast<double>(i) + 0.5) * spacing - 1e-9);
    take(i, depth);
    take(size - 1 - i, n - 1 - depth);
  }
}

}  // namespace

void thin(const MarkedValues& sorted, std::size_t size, double* to, std::size_t step) {
  const std::size_t n = sorted.n;
  for_each_thinned(
      n, size, [&](std::size_t place, std::size_t rank) { to[place * step] = sorted.at(rank); });
  if (size % 2 == 1) to[size / 2 * step] = sorted.at((n - 1) / 2) / 2 + sorted.at(n / 2) / 2;
}

void thin(const CensoredSample& sample, std::size_t size, double* values, double* marks) {
  const MarkedValues& sorted = sample.sorted();
  for_each_thinned(sorted.n, size, [&](std::size_t place, std::size_t rank) {
    // The middle value is taken from the side of the far end.
    if (2 * place + 1 == size && !sample.far_is_upper()) rank = std::min(rank, sorted.n - 1 - rank);
    values[place] = sorted.at(rank);
    marks[place] = sorted.mark(rank).code();
  });
}

}  // namespace caltol::detail
