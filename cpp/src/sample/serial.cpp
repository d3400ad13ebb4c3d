// The constants were chosen on autoregressions of 30 values, against the width on independent ones.
// benchmarks/combined.py measures both, and other series too.
#include "sample/serial.hpp"

#include <algorithm>
#include <cmath>

#include "math/matrix.hpp"

namespace caltol::detail {
namespace {

// That of a first-order autoregression with the scores' correlation.
double by_neighbours(std::span<const double> scores) {
  // A limit fails on a stretch that happens to be calm, and there the correlation looks low too. So
  // a high one is raised by this share of its square at 30 values, and by less in longer series.
  constexpr double caution = 0.4;
  // The second lag may show a longer memory. It comes to count between these correlations.
  constexpr double slightly_correlated = 0.2;
  constexpr double clearly_correlated = 0.5;
  constexpr double highest = 0.99;
  const auto n = static_cast<double>(scores.size());
  const auto at_lag = [&](std::size_t lag) {  // less its bias (Marriott and Pope, 1954)
    const double plain = dot(scores.subspan(lag), scores) / dot(scores, scores);
    return std::clamp((n * plain + 1) / (n - 4), 0.0, highest);
  };
  double correlation = at_lag(1);
  if (correlation > slightly_correlated) {
    const double weight =
        (correlation - slightly_correlated) / (clearly_correlated - slightly_correlated);
    correlation += std::min(weight, 1.0) * std::max(0.0, std::sqrt(at_lag(2)) - correlation);
  }
  correlation = std::min(highest, correlation * (1 + caution * correlation * std::sqrt(30 / n)));
  return (1 + correlation) / (1 - correlation);
}

// That of a few consecutive blocks, taken as lots. It sees slow changes that neighbours hardly
// show.
double by_blocks(std::span<const double> scores) {
  constexpr std::size_t blocks = 5;
  constexpr double by_chance = 1.5;  // independent values pass this F ratio about once in five
  const std::size_t n = scores.size();
  const double centre = sum_of(scores) * sum_of(scores) / static_cast<double>(n);
  double between = -centre;
  // Rounded to the nearest place, the edges are the same from either end.
  const auto edge = [&](std::size_t block) { return (block * n + blocks / 2) / blocks; };
  for (std::size_t block = 0; block < blocks; ++block) {
    const auto part = scores.first(edge(block + 1)).subspan(edge(block));
    between += sum_of(part) * sum_of(part) / static_cast<double>(part.size());
  }
  const double within =
      std::max(0.0, dot(scores, scores) - centre - between) / static_cast<double>(n - blocks);
  const double excess = between / (blocks - 1) / by_chance - within;
  const double size = static_cast<double>(n) / blocks;
  return excess > 0 ? 1 + (size - 1) * excess / (excess + size * within) : 1;
}

}  // namespace

double serial_inflation(std::span<double> scores) {
  // A series and its reverse are summed in the same direction, so that even their last bits agree.
  const auto is_smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
  if (std::lexicographical_compare(scores.rbegin(), scores.rend(), scores.begin(), scores.end(),
                                   is_smaller))
    std::ranges::reverse(scores);
  return std::max(by_neighbours(scores), by_blocks(scores));
}

}  // namespace caltol::detail
