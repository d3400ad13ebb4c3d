#include "sample/patterns.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <unordered_map>
#include <vector>

#include "math/binomial.hpp"
#include "math/normal.hpp"
#include "runtime/parallel.hpp"
#include "sample/family_check.hpp"
#include "sample/ranking.hpp"

namespace caltol::detail {
namespace {

// How many of the levels that were added lie below a given one: Fenwick's tree.
class LevelCounts {
 public:
  explicit LevelCounts(std::size_t levels) : tree_(levels) {}

  void add(std::size_t level) {
    for (; level < tree_.size(); level |= level + 1) ++tree_[level];
  }

  [[nodiscard]] double below(std::size_t level) const {
    double count = 0;
    for (; level > 0; level &= level - 1) count += tree_[level - 1];
    return count;
  }

 private:
  std::vector<double> tree_;
};

// The pairs of values in which the later is higher, less those in which it is lower.
double rises_less_falls(const Ranking& ranking) {
  constexpr std::size_t values_between_checkpoints = 1U << 16U;
  LevelCounts earlier(ranking.counts.size());
  double balance = 0;
  for (std::size_t i = 0; i < ranking.levels.size(); ++i) {
    if (i > 0 && i % values_between_checkpoints == 0) checkpoint();
    const std::size_t level = ranking.levels[i];
    const double higher = static_cast<double>(i) - earlier.below(level + 1);
    balance += earlier.below(level) - higher;
    earlier.add(level);
  }
  return balance;
}

double sum_of_squares(std::span<const double> values) {
  return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
}

// The statistics of one or more runs of values, with their variances under a random order in each.
class OrderTally {
 public:
  void add(std::span<const double> values) {
    const Ranking ranking(values);
    if (ranking.counts.size() < 2) return;
    const auto n = static_cast<double>(values.size());
    const auto pairs = [](double count) { return count * (count - 1) / 2; };
    double untied_pairs = pairs(n);
    balance_variance_ += pairs(n) * (2 * n + 5) / 9;
    for (const double tied : ranking.counts) {
      untied_pairs -= pairs(tied);
      balance_variance_ -= pairs(tied) * (2 * tied + 5) / 9;
    }
    balance_ += rises_less_falls(ranking);
    pairs_ += std::sqrt(pairs(n) * untied_pairs);

    const std::vector<double> ranks = ranking.centred_ranks();
    lagged_ += n * std::inner_product(ranks.begin() + 1, ranks.end(), ranks.begin(), 0.0) /
               sum_of_squares(ranks);
    lagged_variance_ += (n - 2) * (n - 2) / (n - 1);
    values_ += n;
    runs_ += 1;
  }

  [[nodiscard]] RowOrder order() const {
    if (values_ - runs_ + 1 < least_in_order) return {};
    return {
        .tau = balance_ / pairs_,
        .trend_score = balance_ / std::sqrt(balance_variance_),
        .lag_correlation = lagged_ / values_,
        .serial_score = lagged_variance_ > 0 ? (lagged_ + runs_) / std::sqrt(lagged_variance_) : 0};
  }

 private:
  double balance_ = 0;
  double balance_variance_ = 0;
  double pairs_ = 0;
  double lagged_ = 0;  // each run's correlation, times its size; it has a mean of -1 for each
  double lagged_variance_ = 0;
  double values_ = 0;
  double runs_ = 0;
};

}  // namespace

RowOrder row_order(std::span<const double> values) {
  OrderTally tally;
  tally.add(values);
  return tally.order();
}

OrderCheck check_row_order(std::span<const double> values, std::span<const std::uint32_t> lots) {
  std::map<std::uint32_t, std::vector<double>> by_lot;
  for (std::size_t i = 0; i < lots.size(); ++i) by_lot[lots[i]].push_back(values[i]);
  OrderTally tally;
  if (lots.empty()) tally.add(values);
  for (const auto& [lot, run] : by_lot) tally.add(run);
  const RowOrder order = tally.order();
  if (std::isnan(order.tau)) return not_made<OrderCheck>(CheckStatus::too_few_values);
  OrderCheck found;
  found.is_sorted =
      std::ranges::is_sorted(values) || std::ranges::is_sorted(values, std::greater());
  found.tau = found.is_sorted ? std::copysign(1.0, order.tau) : order.tau;
  found.lag_correlation = order.lag_correlation;
  found.is_trend = std::abs(order.trend_score) >= std::abs(order.serial_score);
  found.statistic = found.is_trend ? order.trend_score : order.serial_score;
  const double of_one_test = 2 * normal_cdf(-std::abs(found.statistic));
  found.pvalue = of_one_test * (2 - of_one_test);
  return found;
}

GroupEffect group_effect(std::span<const double> values, std::span<const std::uint32_t> groups,
                         std::size_t fitted) {
  struct Tally {
    double size = 0;
    double sum = 0;
  };
  const std::vector<double> ranks = Ranking(values).centred_ranks();
  std::unordered_map<std::uint32_t, Tally> tallies;
  // The chance that the groups do not overlap at all. In small samples the F curve gives less.
  double least_pvalue = 1;
  for (std::size_t i = 0; i < ranks.size(); ++i) {
    Tally& tally = tallies[groups[i]];
    ++tally.size;
    const double ways = tally.size == 1 ? static_cast<double>(tallies.size()) : tally.size;
    least_pvalue *= ways / static_cast<double>(i + 1);
    tally.sum += ranks[i];
  }
  const double total = sum_of_squares(ranks);
  if (tallies.size() < 2 || values.size() <= tallies.size() + fitted || total == 0) return {};

  double between = 0;
  for (const auto& [group, tally] : tallies) between += tally.sum * tally.sum / tally.size;
  const auto between_freedom = static_cast<double>(tallies.size() - 1);
  const auto within_freedom = static_cast<double>(values.size() - tallies.size() - fitted);
  const double unexplained = std::max(0.0, 1 - between / total);
  const double pvalue = incomplete_beta(within_freedom / 2, between_freedom / 2, unexplained);
  return {.share = 1 - unexplained * (between_freedom + within_freedom) / within_freedom,
          .pvalue = std::max(pvalue, least_pvalue)};
}

}  // namespace caltol::detail
