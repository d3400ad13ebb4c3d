#include "pivotal/lot_thinning.hpp"

#include <algorithm>
#include <numeric>

#include "math/decimal.hpp"
#include "math/normal.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {

// Equal values share their mean score: they are in the order of their lots, which is no evidence.
std::span<const double> LotThinning::score(const MarkedValues& sorted) {
  const std::size_t n = sorted.n;
  if (untied_.size() != n) {
    untied_.clear();
    for (std::size_t rank = 0; rank < n; ++rank) {
      if (rank % 4096 == 4095) checkpoint();
      untied_.push_back(
          normal_quantile((static_cast<double>(rank) + 0.625) / (static_cast<double>(n) + 0.25)));
    }
  }
  std::size_t ties = 0;
  for (std::size_t rank = 1; rank < n; ++rank) {
    ties += static_cast<std::size_t>(sorted.at(rank) <= sorted.at(rank - 1));
  }
  if (ties == 0) return untied_;
  scores_ = untied_;
  for (std::size_t first = 0, last = 1; first < n; first = last++) {
    while (last < n && sorted.at(last) == sorted.at(first)) ++last;
    if (last == first + 1) continue;
    const auto run = std::span(scores_).subspan(first, last - first);
    std::ranges::fill(
        run, std::accumulate(run.begin(), run.end(), 0.0) / static_cast<double>(run.size()));
  }
  return scores_;
}

// One wild value can hide the lots from the values, and the scores cannot tell far lots from
// adjacent ones. On skewed values, lots stand out most in the short tail, which the half of the
// sample on that side shows. So the correlation is the largest of these.
LotThinning::Thinned LotThinning::operator()(const MarkedValues& sorted, Lots& lots,
                                             const Target& target) {
  const std::size_t n = sorted.n;
  const double middle = sorted.at((n - 1) / 2) / 2 + sorted.at(n / 2) / 2;
  double correlation = 1;
  if (const double range = sorted.at(n - 1) - sorted.at(0); range > 0) {
    const std::span<const double> normal = score(sorted);
    const auto below = static_cast<double>(target.has_lower());
    const auto above = static_cast<double>(target.has_upper());
    all_scores_.resize(n);
    for (std::size_t rank = 0; rank < n; ++rank) {
      const double value = (sorted.at(rank) - middle) / range;
      const bool is_low = 2 * rank < n;
      all_scores_[rank] = {normal[rank], value, is_low ? below * value : 0,
                           is_low ? 0 : above * value};
    }
    correlation = lots.largest_correlation(all_scores_);
  }
  const auto size = std::max<std::size_t>(
      2, static_cast<std::size_t>(nearest_whole(lots.effective_size(correlation))));
  // Evenly spaced ranks, the same from either end.
  values_.resize(size);
  const double spacing = static_cast<double>(n) / static_cast<double>(size);
  for (std::size_t i = 0; 2 * i < size; ++i) {
    const auto depth = static_cast<std::size_t>((static_cast<double>(i) + 0.5) * spacing - 1e-9);
    values_[i] = sorted.at(depth);
    values_[size - 1 - i] = sorted.at(n - 1 - depth);
  }
  if (size % 2 == 1) values_[size / 2] = middle;
  return {values_, correlation};
}

}  // namespace caltol::detail
