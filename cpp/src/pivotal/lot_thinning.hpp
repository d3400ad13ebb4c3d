// Values in lots, or in time order, as a smaller sample of independent ones. docs/lots.md has the
// method.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "runtime/target.hpp"
#include "sample/censored.hpp"
#include "sample/lots.hpp"

namespace caltol::detail {

inline constexpr std::size_t least_lots_with_detects = 2;

struct LotWorth {
  std::size_t size;  // in independent values
  double correlation;
  double imbalance;  // 0 for lots of about one size, and near 1 if one of many holds nearly all
  std::size_t lots_with_detects;  // if some values are censored
};

// It reuses its memory.
class LotThinning {
 public:
  // `censored` is the same sample, or null if none of it is.
  LotWorth worth(const MarkedValues& sorted, const CensoredSample* censored, Lots& lots,
                 const Target& target);

  // Evenly spaced ranks, the same from either end; with their marks if some are censored.
  MarkedValues thinned(const MarkedValues& sorted, std::size_t size,
                       const CensoredSample* censored);

 private:
  std::span<const double> score(const MarkedValues& sorted);
  std::span<const double> score(const CensoredSample& sample);
  double correlation(const MarkedValues& sorted, std::span<const double> normal, bool is_censored,
                     Lots& lots, const Target& target, double caution);

  std::vector<double> untied_;  // the normal scores of the ranks
  std::vector<double> scores_;
  std::vector<Lots::Scores> all_scores_;
  std::vector<double> values_;
  std::vector<double> marks_;
  std::vector<double> in_time_;
};

}  // namespace caltol::detail
