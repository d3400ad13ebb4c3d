#include "bootstrap/trials.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/tile.hpp"
#include "math/quantile.hpp"
#include "math/random.hpp"
#include "mcmc/gibbs_limits.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {

// Judges one resample at a time, for any side, prior and sampler.
class BootstrapTrials::General {
 public:
  General(const BootstrapTrials& owner, double eta, BlockRange first, BlockRange second)
      : owner_(owner),
        eta_(eta),
        first_(first),
        second_(second),
        limits_(owner.options_, owner.target_) {}

  bool succeeds(std::uint64_t key) {
    const Target& target = owner_.target_;
    const BlockRange whole(0, owner_.sorted_.size(), owner_.sorted_.size());
    if (owner_.options_.sampler != Sampler::exact) {
      Pair found{};
      return limits_.find(draw(key, whole, whole), eta_, Random(substream(key, 0)), found) ==
                 Status::ok &&
             covers(found);
    }
    const Knots near = draw(key, first_, second_);
    Built built = limits_.build(near, eta_, trial_depth);
    if (built == Built::needs_more_knots || (built == Built::ok && strays())) {
      built = limits_.build(draw(key, whole, whole), eta_, trial_depth);
    }
    if (built != Built::ok) return false;
    // No limit needs finding: the interval reaches a point if the mass up to it is small enough.
    if (target.two_sided()) {
      return limits_.joint().within(half_width_needed(limits_.joint().centre())) <=
             target.confidence;
    }
    const double truth = target.has_upper() ? owner_.upper_truth_ : owner_.lower_truth_;
    const double below = limits_.single().cdf(limits_.single().to_position(truth));
    return (target.has_upper() ? below : 1 - below) <= target.confidence;
  }

 private:
  // Two ranges that lie apart are joined by one piece that stands for all between them.
  Knots draw(std::uint64_t key, BlockRange first, BlockRange second) {
    const std::span<const double> sorted = owner_.sorted_;
    const std::size_t n = sorted.size();
    Knots knots(sorted);
    apart_ = first.last < second.first;
    if (apart_) {
      counts_.resize(first.size() + second.size() + 1);
      draw_resample(key, n, first, counts_.data(), 1);
      draw_resample(key, n, second, counts_.data() + first.size(), 1);
      if (values_.empty()) {
        for (const BlockRange range : {first, second}) {
          const auto part = sorted.subspan(range.first, range.size());
          values_.insert(values_.end(), part.begin(), part.end());
        }
      }
      knots.values = values_;
    } else {
      const BlockRange both(std::min(first.first, second.first), std::max(first.last, second.last),
                            n);
      counts_.resize(both.size() + 1);
      draw_resample(key, n, both, counts_.data(), 1);
      knots.values = sorted.subspan(both.first, both.size());
    }
    knots.counts = counts_;
    return knots;
  }

  // Whether either posterior has reached the piece between two ranges.
  [[nodiscard]] bool strays() const {
    if (!apart_) return false;
    const Piecewise& lower = limits_.joint().lower();
    const Piecewise& upper = limits_.joint().upper();
    return lower.edges().back() > lower.to_position(values_[first_.size() - 1]) ||
           upper.edges().front() < upper.to_position(values_[first_.size()]);
  }

  [[nodiscard]] bool covers(Pair limits) const {
    const Target& target = owner_.target_;
    if (target.two_sided() && target.coverage == Coverage::content) {
      const auto held = std::ranges::upper_bound(owner_.sorted_, limits.upper) -
                        std::ranges::lower_bound(owner_.sorted_, limits.lower);
      return held >= static_cast<std::ptrdiff_t>(owner_.needed_);
    }
    return (!target.has_lower() || limits.lower <= owner_.lower_truth_) &&
           (!target.has_upper() || limits.upper >= owner_.upper_truth_);
  }

  // The least half-width about `centre` that succeeds.
  [[nodiscard]] double half_width_needed(double centre) const {
    if (owner_.target_.coverage == Coverage::quantile) {
      return std::max(centre - owner_.lower_truth_, owner_.upper_truth_ - centre);
    }
    // The values nearest to the centre are consecutive; find where that run starts.
    const std::span<const double> sorted = owner_.sorted_;
    const std::size_t needed = owner_.needed_;
    const std::size_t first = last_true(
        [&](std::size_t start) {
          return centre - sorted[start - 1] > sorted[start + needed - 1] - centre;
        },
        0, sorted.size() - needed);
    return std::max(centre - sorted[first], sorted[first + needed - 1] - centre);
  }

  const BootstrapTrials& owner_;
  double eta_;
  BlockRange first_;
  BlockRange second_;
  bool apart_ = false;
  GibbsLimits limits_;
  std::vector<double> values_;
  std::vector<double> counts_;
};

// Judges a tile of resamples at a time: one side, a flat prior and the exact posterior.
class BootstrapTrials::Vectorised {
 public:
  Vectorised(const BootstrapTrials& owner, std::uint64_t key, double eta, BlockRange range)
      : owner_(owner), key_(key), range_(range), general_(owner, eta, range, range) {
    // The truth becomes one more knot, which no resample draws.
    const auto values = owner.sorted_.subspan(range.first, range.size());
    const double truth = owner.target_.has_upper() ? owner.upper_truth_ : owner.lower_truth_;
    target_ = static_cast<std::size_t>(std::ranges::lower_bound(values, truth) - values.begin());
    const auto knot = [&](std::size_t i) {
      return i == target_ ? truth : values[i < target_ ? i : i - 1];
    };
    widths_.resize(range.size());
    for (std::size_t i = 0; i < widths_.size(); ++i) {
      widths_[i] = std::min((knot(i + 1) - knot(i)) * eta, 1e100);
    }
  }

  void operator()(std::span<Trial> trials) {
    const std::size_t n = owner_.sorted_.size();
    const Target& target = owner_.target_;
    const double expected = expected_count(static_cast<double>(n), target.tau());
    const std::size_t knots = range_.size() + 1;
    double* const counts = counts_.rows(knots + 1);
    for (std::size_t lane = 0; lane < trials.size(); ++lane) {
      draw_resample(substream(key_, trials[lane].index), n, range_, counts + lane, lanes);
    }
    std::copy_backward(counts + target_ * lanes, counts + knots * lanes,
                       counts + (knots + 1) * lanes);
    SplitMasses masses{};
    kernels_.split_masses({knots, target_, widths_.data(), counts, expected, scratch_.rows(knots)},
                          masses);
    for (std::size_t lane = 0; lane < trials.size(); ++lane) {
      constexpr double negligible = 1e-10;
      const bool contained = (range_.first == 0 || masses.first_density[lane] < negligible) &&
                             (range_.last == n || masses.last_density[lane] < negligible);
      const double inside = target.has_upper() ? masses.below[lane] : masses.above[lane];
      const bool success =
          contained ? inside <= target.confidence * (masses.below[lane] + masses.above[lane])
                    : general_.succeeds(substream(key_, trials[lane].index));
      trials[lane].missed = success ? 0 : 1;
    }
  }

 private:
  const BootstrapTrials& owner_;
  const Kernels& kernels_ = kernels();
  std::uint64_t key_;
  BlockRange range_;
  General general_;
  std::size_t target_;
  std::vector<double> widths_;
  Tile counts_;
  Tile scratch_;
};

BootstrapTrials::BootstrapTrials(std::span<const double> sorted, const Gibbs& options,
                                 const Target& target, QuantileMethod quantile_method)
    : sorted_(sorted),
      options_(options),
      target_(target),
      lower_truth_(sample_quantile(sorted, target.below, quantile_method)),
      upper_truth_(sample_quantile(sorted, 1 - target.above, quantile_method)),
      needed_(static_cast<std::size_t>(
          std::ceil(expected_count(static_cast<double>(sorted.size()), target.content)))) {}

// The ranks that hold a resample's posterior unless its counts stray by 4.5 standard deviations.
BlockRange BootstrapTrials::likely_range(double tau, double eta) const {
  const std::size_t n = sorted_.size();
  const double centre = static_cast<double>(n) * tau;
  const auto margin = static_cast<std::size_t>(4.5 * std::sqrt(centre * (1 - tau))) + 4;
  const std::size_t middle = std::min(n - 1, static_cast<std::size_t>(centre));
  std::size_t first = middle - std::min(middle, margin);
  std::size_t last = std::min(n - 1, middle + margin);
  for (double fallen = 0, rate = 0; first > 0 && fallen < trial_depth; --first) {
    fallen += ++rate * ((sorted_[first] - sorted_[first - 1]) * eta);
  }
  for (double fallen = 0, rate = 0; last + 1 < n && fallen < trial_depth; ++last) {
    fallen += ++rate * ((sorted_[last + 1] - sorted_[last]) * eta);
  }
  return {first, last + 1, n};
}

void BootstrapTrials::judge(std::uint64_t key, double eta, std::span<Trial> trials) const {
  const bool exact = options_.sampler == Sampler::exact;
  const Tails tau = target_.two_sided() ? target_.tails() : Tails{target_.tau(), target_.tau()};
  const BlockRange first = likely_range(tau.lower, eta);
  const BlockRange second = likely_range(tau.upper, eta);
  const std::size_t tiles = std::max<std::size_t>(1, 1024 / (first.size() + second.size()));
  if (exact && !target_.two_sided() && std::holds_alternative<FlatPrior>(options_.prior)) {
    parallel_for(trials.size(), 2 * tiles * lanes, [&] {
      return [&, judge_tile = Vectorised(*this, key, eta, first)](std::size_t begin,
                                                                  std::size_t end) mutable {
        for (; begin < end; begin += lanes)
          judge_tile(trials.subspan(begin, std::min(lanes, end - begin)));
      };
    });
    return;
  }
  parallel_for(trials.size(), exact ? tiles : 1, [&] {
    return [&, general = General(*this, eta, first, second)](std::size_t begin,
                                                             std::size_t end) mutable {
      for (Trial& trial : trials.subspan(begin, end - begin)) {
        trial.missed = general.succeeds(substream(key, trial.index)) ? 0 : 1;
      }
    };
  });
}

double BootstrapTrials::coverage(std::uint64_t key, double eta, std::size_t resamples) const {
  std::vector<Trial> trials = all_trials(resamples, 1);
  judge(key, eta, trials);
  return static_cast<double>(std::ranges::count(trials, 0, &Trial::missed)) /
         static_cast<double>(resamples);
}

}  // namespace caltol::detail
