// The ranks of values, which may be tied.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace caltol::detail {

// The distinct values are the levels, numbered from 0 at the least.
struct Ranking {
  explicit Ranking(std::span<const double> values) : levels(values.size()) {
    std::vector<std::pair<double, std::size_t>> sorted(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) sorted[i] = {values[i], i};
    std::ranges::sort(sorted, {}, &std::pair<double, std::size_t>::first);
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      if (i == 0 || sorted[i].first != sorted[i - 1].first) counts.push_back(0);
      ++counts.back();
      levels[sorted[i].second] = counts.size() - 1;
    }
  }

  // Each value's rank less the mean rank. Tied values share the middle of their ranks.
  [[nodiscard]] std::vector<double> centred_ranks() const {
    std::vector<double> of_level(counts.size());
    double below = -static_cast<double>(levels.size()) / 2;
    for (std::size_t level = 0; level < counts.size(); ++level) {
      of_level[level] = below + counts[level] / 2;
      below += counts[level];
    }
    std::vector<double> ranks(levels.size());
    for (std::size_t i = 0; i < levels.size(); ++i) ranks[i] = of_level[levels[i]];
    return ranks;
  }

  std::vector<std::size_t> levels;  // of each value
  std::vector<double> counts;       // of each level
};

}  // namespace caltol::detail
