// The effective sample size of values in lots or in time order: the number of independent values
// that would say as much. docs/lots.md has the method.
#pragma once

#include <algorithm>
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

// A limit is fitted at whole sizes, and interpolated between them, so that it moves continuously
// with the values. It stays the smaller size's limit until halfway to the next size. A straight
// line all the way would shorten the limits on a few lots, which are already the likeliest to fail.
struct EffectiveSize {
  [[nodiscard]] std::size_t below() const { return static_cast<std::size_t>(size); }
  [[nodiscard]] double weight_above() const {
    return std::max(0.0, 2 * (size - static_cast<double>(below())) - 1);
  }
  [[nodiscard]] bool is_between() const { return weight_above() > 0; }
  [[nodiscard]] std::size_t nearest() const { return below() + (is_between() ? 1 : 0); }

  double size;
  double correlation;    // the intraclass correlation; 1 in time order
  double imbalance = 0;  // 0 for lots of about one size, and near 1 if one of many holds nearly all
  std::size_t lots = 0;  // none in time order
  std::size_t lots_with_detects = 0;
};

// Estimates the effective size of one sample after another, and reuses its memory.
class SizeEstimator {
 public:
  // `censored` is the same sample, or null if no value is censored. `lots` is null for serial
  // values.
  EffectiveSize operator()(const MarkedValues& sorted, const CensoredSample* censored, Lots* lots,
                           const Target& target);

  // The sizes for a sorted tile with no censoring. A lane with no size must be estimated alone.
  std::array<std::optional<EffectiveSize>, lanes> of_tile(const double* tile, const double* lots,
                                                          std::size_t n, const Target& target);

 private:
  struct WeightedSum {
    double sum;
    double weight;
  };

  std::span<const double> rank_scores(std::size_t n);
  std::span<const double> kaplan_meier_scores(const CensoredSample& sample);
  std::span<const double> normal_scores(const MarkedValues& sorted, const CensoredSample* censored);
  double share_between(const MarkedValues& sorted, std::span<const double> normal, bool is_censored,
                       Lots& lots, const Target& target);

  std::vector<double> of_ranks_;
  std::vector<double> of_estimate_;
  std::vector<double> links_;
  std::vector<WeightedSum> sums_below_;  // of the scores of the values below each
  std::vector<double> scores_;
  std::vector<Lots::Scores> all_scores_;
  std::vector<double> in_time_;
  Tile scratch_;
};

}  // namespace caltol::detail
