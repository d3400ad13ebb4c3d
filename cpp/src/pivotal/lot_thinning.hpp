// Values in lots, or in time order, as a smaller sample of independent ones. docs/lots.md has the
// method.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "kernels/tile.hpp"
#include "runtime/target.hpp"
#include "sample/censored.hpp"
#include "sample/lots.hpp"

namespace caltol::detail {

inline constexpr std::size_t least_lots_with_detects = 2;

struct LotWorth {
  std::size_t size;  // in independent values
  double correlation;
  double imbalance = 0;  // 0 for lots of about one size, and near 1 if one of many holds nearly all
  std::size_t lots = 0;  // none in time order
  std::size_t lots_with_detects = 0;
};

// The values at evenly spaced ranks, the same from either end; each `step` from the next.
void thin(const MarkedValues& sorted, std::size_t size, double* to, std::size_t step);

// It reuses its memory.
class LotThinning {
 public:
  // `censored` is the same sample, or null if none of it is.
  LotWorth worth(const MarkedValues& sorted, const CensoredSample* censored, Lots& lots,
                 const Target& target);

  // The same for a sorted tile with no censoring. A lane that it leaves empty needs `worth`.
  std::array<std::optional<LotWorth>, lanes> worths(const double* tile, const double* lots,
                                                    std::size_t n, const Target& target);

  // As `thin`, with their marks if some are censored.
  MarkedValues thinned(const MarkedValues& sorted, std::size_t size,
                       const CensoredSample* censored);

 private:
  std::span<const double> untied_scores(std::size_t n);
  std::span<const double> score(const MarkedValues& sorted);
  std::span<const double> score(const CensoredSample& sample);
  double share_between(const MarkedValues& sorted, std::span<const double> normal, bool is_censored,
                       Lots& lots, const Target& target);

  std::vector<double> untied_;  // the normal scores of the ranks
  std::vector<double> scores_;
  std::vector<Lots::Scores> all_scores_;
  std::vector<double> values_;
  std::vector<double> marks_;
  std::vector<double> in_time_;
  Tile scratch_;
};

}  // namespace caltol::detail
