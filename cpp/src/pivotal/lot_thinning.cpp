#include "pivotal/lot_thinning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "math/decimal.hpp"
#include "math/normal.hpp"
#include "math/roots.hpp"
#include "runtime/parallel.hpp"
#include "sample/serial.hpp"

namespace caltol::detail {

namespace {

// These were chosen on the rows without a * in benchmarks/combined.py, as the least that bring them
// to their confidence.
constexpr double harmless_imbalance = 0.1;   // sizes such as 4, 6 and 8 cover as equal ones do
constexpr double caution_if_censored = 0.4;  // in standard deviations of the F ratio
constexpr double hidden_likeness = 0.5;      // tied bounds hide some of the correlation

constexpr std::size_t least_serial_worth = 3;

double imbalance_of(const LotSizes& lots) {
  const double evenness = lots.effective_count() / static_cast<double>(lots.count());
  return std::max(0.0, 1 - evenness - harmless_imbalance);
}

// `share` of the spread lies between the lots, unless it is empty because the values do not vary.
// `hidden` is the share of them that is censored.
LotWorth worth_in_lots(const LotSizes& lots, std::optional<double> share, double hidden) {
  const double imbalance = imbalance_of(lots);
  // A few large lots among small ones may all be off, with little to show it.
  const double caution = imbalance + (hidden > 0 ? caution_if_censored : 0);
  double correlation = share ? lots.correlation(*share, caution) : 1;
  if (hidden > 0) correlation = std::pow(correlation, 1 - hidden_likeness * hidden);
  const auto size = static_cast<std::size_t>(nearest_whole(lots.effective_size(correlation)));
  return {.size = std::max<std::size_t>(2, size),
          .correlation = correlation,
          .imbalance = imbalance,
          .lots = lots.count(),
          .lots_with_detects = lots.count()};
}

// Calls take(place, rank) for evenly spaced ranks, the same from either end. A middle one is taken
// from both, the lower first.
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

std::span<const double> LotThinning::untied_scores(std::size_t n) {
  if (untied_.size() == n) return untied_;
  const auto share_at = [&](std::size_t rank) {
    return (static_cast<double>(rank) + 0.625) / (static_cast<double>(n) + 0.25);
  };
  untied_.assign(n, 0);
  double score = normal_quantile(share_at(0));
  for (std::size_t rank = 0; rank < n / 2; ++rank) {
    if (rank % 4096 == 4095) checkpoint();
    score = normal_quantile_above(score, share_at(rank));
    untied_[rank] = score;
    untied_[n - 1 - rank] = -score;
  }
  return untied_;
}

// Equal values share their mean score: they are in the order of their lots, which is no evidence.
std::span<const double> LotThinning::score(const MarkedValues& sorted) {
  const std::size_t n = sorted.n;
  const std::span<const double> untied = untied_scores(n);
  std::size_t ties = 0;
  for (std::size_t rank = 1; rank < n; ++rank) {
    ties += static_cast<std::size_t>(sorted.at(rank) <= sorted.at(rank - 1));
  }
  if (ties == 0) return untied;
  scores_.assign(untied.begin(), untied.end());
  for (std::size_t first = 0, last = 1; first < n; first = last++) {
    while (last < n && sorted.at(last) == sorted.at(first)) ++last;
    if (last == first + 1) continue;
    const auto run = std::span(scores_).subspan(first, last - first);
    std::ranges::fill(
        run, std::accumulate(run.begin(), run.end(), 0.0) / static_cast<double>(run.size()));
  }
  return scores_;
}

// A detect scores by the middle of its step in the Kaplan-Meier estimate, which equal detects
// share. A bound has the mean score of all that lies beyond it.
std::span<const double> LotThinning::score(const CensoredSample& sample) {
  const std::size_t n = sample.size();
  const auto detects = sample.detects();
  const auto share_above = [&](std::size_t count) {
    return count == 0 ? 0 : detects[count - 1].count / static_cast<double>(n + 1);
  };
  scores_.resize(n);
  std::size_t passed = 0;   // detects
  std::size_t run_end = 0;  // of those that equal the last
  double of_run = 0;
  for (std::size_t depth = 0; depth < n; ++depth) {
    if (depth % 4096 == 4095) checkpoint();
    const std::size_t rank = sample.far_is_upper() ? n - 1 - depth : depth;
    const double above = share_above(passed);
    if (sample.sorted().mark(rank).is_censored()) {
      const double z = above > 0 ? normal_quantile(above) : -infinity;
      scores_[rank] = -sample.sign() * normal_peak * std::exp(-z * z / 2) / (1 - above);
      continue;
    }
    if (passed == run_end) {
      while (run_end < detects.size() && detects[run_end].value == detects[passed].value) ++run_end;
      of_run = -normal_quantile((above + share_above(run_end)) / 2);
    }
    scores_[rank] = sample.sign() * of_run;
    ++passed;
  }
  return scores_;
}

// One wild value can hide the lots from the values, and the scores cannot tell far lots from
// adjacent ones. On skewed values, lots stand out most in the short tail, which the half of the
// sample on that side shows. So the share is the largest of these.
double LotThinning::share_between(const MarkedValues& sorted, std::span<const double> normal,
                                  bool is_censored, Lots& lots, const Target& target) {
  const std::size_t n = sorted.n;
  const double middle = sorted.at((n - 1) / 2) / 2 + sorted.at(n / 2) / 2;
  const double range = sorted.at(n - 1) - sorted.at(0);
  const auto below = static_cast<double>(target.has_lower());
  const auto above = static_cast<double>(target.has_upper());
  all_scores_.resize(n);
  for (std::size_t rank = 0; rank < n; ++rank) {
    // A bound is no value, and a laboratory's limit may differ between lots.
    const double value = is_censored ? normal[rank] : (sorted.at(rank) - middle) / range;
    const bool is_low = is_censored ? value < 0 : 2 * rank < n;
    all_scores_[rank] = {normal[rank], value, is_low ? below * value : 0,
                         is_low ? 0 : above * value};
  }
  return lots.largest_share(all_scores_);
}

LotWorth LotThinning::worth(const MarkedValues& sorted, const CensoredSample* censored, Lots& lots,
                            const Target& target) {
  const auto n = static_cast<double>(sorted.n);
  const bool is_censored = censored != nullptr;
  const double hidden = is_censored ? static_cast<double>(censored->bounds().size()) / n : 0;
  const bool varies = sorted.at(sorted.n - 1) > sorted.at(0) && hidden < 1;
  const std::span<const double> normal = !varies       ? std::span<const double>()
                                         : is_censored ? score(*censored)
                                                       : score(sorted);
  if (target.serial) {
    in_time_.resize(normal.size());
    for (std::size_t rank = 0; rank < normal.size(); ++rank)
      in_time_[sorted.mark(rank).lot()] = normal[rank];
    const double inflation =
        varies ? std::pow(serial_inflation(in_time_), 1 + hidden_likeness * hidden) : n;
    const auto size = static_cast<std::size_t>(nearest_whole(n / inflation));
    return {.size = std::max(least_serial_worth, size), .correlation = 1};
  }
  std::optional<double> share;
  if (varies) share = share_between(sorted, normal, is_censored, lots, target);
  LotWorth found = worth_in_lots(lots, share, hidden);
  if (is_censored) found.lots_with_detects = lots.with_detects(sorted);
  return found;
}

std::array<std::optional<LotWorth>, lanes> LotThinning::worths(const double* tile,
                                                               const double* lots, std::size_t n,
                                                               const Target& target) {
  LotShares shares;
  kernels().lot_shares(
      {n, tile, lots, untied_scores(n).data(), target.has_lower(), target.has_upper()},
      scratch_.rows(5 * n), shares);
  std::array<std::optional<LotWorth>, lanes> found;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const auto count = static_cast<std::size_t>(shares.lots[lane]);
    const double range = tile[(n - 1) * lanes + lane] - tile[lane];
    if (count > 1 && count < n && range > 0 && range < infinity)
      found[lane] = worth_in_lots({n, count, shares.squared_sizes[lane]}, shares.share[lane], 0);
  }
  return found;
}

void thin(const MarkedValues& sorted, std::size_t size, double* to, std::size_t step) {
  const std::size_t n = sorted.n;
  for_each_thinned(
      n, size, [&](std::size_t place, std::size_t rank) { to[place * step] = sorted.at(rank); });
  if (size % 2 == 1) to[size / 2 * step] = sorted.at((n - 1) / 2) / 2 + sorted.at(n / 2) / 2;
}

MarkedValues LotThinning::thinned(const MarkedValues& sorted, std::size_t size,
                                  const CensoredSample* censored) {
  values_.resize(size);
  marks_.resize(size);
  if (censored == nullptr) {
    thin(sorted, size, values_.data(), 1);
  } else {
    for_each_thinned(sorted.n, size, [&](std::size_t place, std::size_t rank) {
      // The middle one is taken from the side of the far end.
      if (2 * place + 1 == size && !censored->far_is_upper())
        rank = std::min(rank, sorted.n - 1 - rank);
      values_[place] = sorted.at(rank);
      marks_[place] = sorted.mark(rank).code();
    });
  }
  return {values_.data(), marks_.data(), 1, size};
}

}  // namespace caltol::detail
