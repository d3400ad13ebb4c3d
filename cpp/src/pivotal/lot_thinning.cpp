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
// sample on that side shows. So the correlation is the largest of these.
double LotThinning::correlation(const MarkedValues& sorted, std::span<const double> normal,
                                bool is_censored, Lots& lots, const Target& target,
                                double caution) {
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
  return lots.largest_correlation(all_scores_, caution);
}

// The constants were chosen on the rows without a * in benchmarks/combined.py, as the least that
// bring them to their confidence.
LotWorth LotThinning::worth(const MarkedValues& sorted, const CensoredSample* censored, Lots& lots,
                            const Target& target) {
  constexpr double harmless_imbalance = 0.1;   // sizes such as 4, 6 and 8 cover as equal ones do
  constexpr double caution_if_censored = 0.4;  // in standard deviations of the F ratio
  constexpr double hidden_likeness = 0.5;      // tied bounds hide some of the correlation
  constexpr std::size_t least_serial_worth = 3;
  const auto n = static_cast<double>(sorted.n);
  const bool is_censored = censored != nullptr;
  const double hidden = is_censored ? static_cast<double>(censored->bounds().size()) / n : 0;
  const double evenness = lots.effective_count() / static_cast<double>(lots.count());
  LotWorth found{.size = 0,
                 .correlation = 1,
                 .imbalance = std::max(0.0, 1 - evenness - harmless_imbalance),
                 .lots_with_detects = is_censored ? lots.with_detects(sorted) : lots.count()};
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
    found.size =
        std::max(least_serial_worth, static_cast<std::size_t>(nearest_whole(n / inflation)));
    return found;
  }
  // A few large lots among small ones may all be off, with little to show it.
  const double caution = found.imbalance + (is_censored ? caution_if_censored : 0);
  if (varies) found.correlation = correlation(sorted, normal, is_censored, lots, target, caution);
  if (is_censored) found.correlation = std::pow(found.correlation, 1 - hidden_likeness * hidden);
  found.size = std::max<std::size_t>(
      2, static_cast<std::size_t>(nearest_whole(lots.effective_size(found.correlation))));
  return found;
}

MarkedValues LotThinning::thinned(const MarkedValues& sorted, std::size_t size,
                                  const CensoredSample* censored) {
  const bool with_marks = censored != nullptr;
  const std::size_t n = sorted.n;
  values_.resize(size);
  marks_.resize(size);
  const auto take = [&](std::size_t place, std::size_t rank) {
    values_[place] = sorted.at(rank);
    if (with_marks) marks_[place] = sorted.mark(rank).code();
  };
  const double spacing = static_cast<double>(n) / static_cast<double>(size);
  for (std::size_t i = 0; 2 * i < size; ++i) {
    const auto depth = static_cast<std::size_t>((static_cast<double>(i) + 0.5) * spacing - 1e-9);
    take(i, depth);
    // The middle one is taken from the side of the far end.
    if (2 * i + 1 < size || !with_marks || censored->far_is_upper())
      take(size - 1 - i, n - 1 - depth);
  }
  if (size % 2 == 1 && !with_marks)
    values_[size / 2] = sorted.at((n - 1) / 2) / 2 + sorted.at(n / 2) / 2;
  return {values_.data(), marks_.data(), 1, size};
}

}  // namespace caltol::detail
