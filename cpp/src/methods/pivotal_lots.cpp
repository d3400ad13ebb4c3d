// The default on values in lots or in time order: it thins them to their effective sample size, and
// fits those.
#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "math/roots.hpp"
#include "methods/pivotal_plan.hpp"
#include "pivotal/effective_size.hpp"
#include "pivotal/lambda.hpp"
#include "pivotal/thinning.hpp"
#include "sample/exact_factor.hpp"
#include "sample/rounding.hpp"

namespace caltol::detail {
namespace {

// Moves the limits at the next size up towards those at the size below. A limit that is unknown at
// either size stays so.
void interpolate_limits(const Interval& below, double weight_above, Interval& above) {
  for (double Interval::* limit : {&Interval::lower, &Interval::upper}) {
    if (!std::isfinite(above.*limit)) continue;
    above.*limit = std::isfinite(below.*limit) ? std::lerp(below.*limit, above.*limit, weight_above)
                                               : below.*limit;
  }
}

class PivotalLotsPlan final : public Plan {
 public:
  PivotalLotsPlan(const Family& tails, const Target& target, std::size_t n)
      : target_(target), tails_(tails), n_(n), plain_(pivotal_plan(tails, target, n)) {}

  void reserve(Scratch& scratch) const override { plain_->reserve(scratch); }
  void simulate_ahead() const override { plain_->simulate_ahead(); }
  [[nodiscard]] bool fits_tiles() const override { return true; }
  void fit_tile(TileFit& job) const override { plain_->fit_tile(job); }
  [[nodiscard]] bool fits_censored_tiles() const override { return true; }

  void fit_censored_tile(const double* tile, std::span<CensoredLane> jobs,
                         Scratch& scratch) const override {
    plain_->fit_censored_tile(tile, jobs, scratch);
  }

  [[nodiscard]] bool fits_lot_tiles() const override { return !target_.serial; }

  // The lanes are dealt into new tiles, by their effective sizes. One that lies between two sizes
  // is dealt to both.
  void fit_lot_tiles(std::span<TileFit> jobs) const override {
    auto& memory = jobs.front().scratch.as<Memory>();
    memory.between.clear();
    memory.between.reserve(jobs.size() * lanes);  // so that their addresses last
    for (TileFit& job : jobs) {
      const auto sizes = memory.effective_size.of_tile(job.tile, job.marks, n_, target_);
      for_each_lane(job.wanted, [&](std::size_t lane) {
        const std::optional<EffectiveSize>& size = sizes[lane];
        if (!size) return;
        Interval* const interval = job.intervals[lane];
        interval->n_lots = static_cast<std::uint32_t>(size->lots);
        job.fitted |= 1U << lane;
        enqueue({&job, lane, interval}, *size, size->nearest(), memory);
        if (!size->is_between()) return;
        BetweenSizes& between = memory.between.emplace_back();
        between.above = interval;
        between.weight_above = size->weight_above();
        enqueue({&job, lane, &between.below}, *size, size->below(), memory);
      });
    }
    for (auto& [size, thinned] : memory.by_size) {
      if (thinned.waiting > 0) fit_waiting(thinned, memory);
    }
    for (const BetweenSizes& between : memory.between)
      interpolate_limits(between.below, between.weight_above, *between.above);
  }

  [[nodiscard]] Status fit(const Fit& job) const override {
    if (job.lots == nullptr && !target_.serial) return plain_->fit(job);
    if (job.sample.max() - job.sample.min() == infinity) return Status::overflow;
    auto& memory = job.scratch.as<Memory>();
    const EffectiveSize size =
        memory.effective_size(job.sample.marked(), job.censored, job.lots, target_);
    const auto fit_at = [&](std::size_t whole, Interval& interval) {
      Slack slack;
      const Fit own{job.sample, 0, interval, nullptr, memory.scratch, slack, job.censored};
      const Status status = job.censored != nullptr ? fit_censored(own, size, whole, memory)
                                                    : fit_uncensored(own, size, whole, memory);
      if (interval.has(Note::order_statistic)) {  // of the thinned sample, so not distribution-free
        interval = {.lower = interval.lower, .upper = interval.upper};
        add_note(interval, Note::thinned_ranks);
      }
      describe_whole(whole, slack, interval, job.slack);
      return status;
    };
    Status status = fit_at(size.nearest(), job.interval);
    if (status != Status::ok || !size.is_between()) return status;
    Interval below;
    status = fit_at(size.below(), below);
    job.interval.detects_needed = below.detects_needed;
    interpolate_limits(below, size.weight_above(), job.interval);
    return status;
  }

 private:
  // A lane of a tile, and where its limits at one size go.
  struct Source {
    TileFit* job;
    std::size_t lane;
    Interval* interval;
  };

  struct BetweenSizes {
    Interval below;
    Interval* above = nullptr;
    double weight_above = 0;
  };

  // The plan for samples that are thinned to one size, and the samples that wait for it.
  struct ThinnedFit {
    std::size_t size = 0;
    std::shared_ptr<const Plan> plan;
    // The log of the ratio of the lambdas for the lots' effects and for the values.
    std::optional<double> log_effects_ratio;
    // The lanes that wait to fill a tile.
    std::size_t waiting = 0;
    std::array<Source, lanes> sources;
    std::array<double, lanes> rate_factors;
  };

  struct Memory {
    SizeEstimator effective_size;
    std::vector<double> values;  // thinned
    std::vector<double> marks;
    OrderedSample thinned;
    Tile tile;
    CensoredSample censored;
    std::unordered_map<std::size_t, ThinnedFit> by_size;
    std::vector<BetweenSizes> between;
    Scratch scratch;
  };

  ThinnedFit& thinned_fit(std::size_t size, Memory& memory) const {
    ThinnedFit& thinned = memory.by_size[size];
    if (!thinned.plan) {
      thinned.size = size;
      thinned.plan = pivotal_plan(tails_, target_, size);
    }
    return thinned;
  }

  // Makes the interval of a thinned sample, which has this `slack`, that of the whole one.
  void describe_whole(std::size_t size, Slack slack, Interval& interval, Slack& of_whole) const {
    remove_note(interval, Note::second_mode);  // Wilks is no remedy here
    interval.n = n_;
    interval.effective_n = static_cast<std::uint32_t>(size);
    of_whole = {std::max(of_whole.lower, slack.lower), std::max(of_whole.upper, slack.upper),
                of_whole.is_noisy || slack.is_noisy};
  }

  void enqueue(Source source, const EffectiveSize& size, std::size_t whole, Memory& memory) const {
    ThinnedFit& thinned = thinned_fit(whole, memory);
    const std::size_t place = thinned.waiting++;
    thinned.sources[place] = source;
    thinned.rate_factors[place] = rate_factor(size, thinned);
    if (thinned.waiting == lanes) fit_waiting(thinned, memory);
  }

  // A lane that this cannot fit is left for `fit`.
  void fit_waiting(ThinnedFit& thinned, Memory& memory) const {
    const std::size_t size = thinned.size;
    const std::size_t count = std::exchange(thinned.waiting, 0);
    double* const tile = memory.tile.rows(size + 1);
    TileFit dealt{tile, nullptr, memory.scratch, (1U << count) - 1};
    dealt.rate_factors = std::span(thinned.rate_factors).first(count);
    for (std::size_t place = 0; place < lanes; ++place) {
      const auto [job, lane, interval] = thinned.sources[std::min(place, count - 1)];
      thin({job->tile + lane, nullptr, lanes, n_}, size, tile + place, lanes);
      dealt.intervals[place] = interval;
    }
    thinned.plan->fit_tile(dealt);
    for (std::size_t place = 0; place < count; ++place) {
      const auto [job, lane, interval] = thinned.sources[place];
      describe_whole(size, dealt.slack[place], *interval, job->slack[lane]);
      if (((dealt.fitted >> place) & 1U) == 0) job->fitted &= ~(1U << lane);
    }
  }

  // The more of the spread is between lots, the more the tail is that of their effects. Where a few
  // large lots make up most of the sample, the thinned values repeat those lots, and look closer
  // together than new ones would be; so the rate is then lowered. Both guard a high confidence, and
  // a prediction's mean chance holds without them.
  [[nodiscard]] double rate_factor(const EffectiveSize& size, ThinnedFit& thinned) const {
    if (size.correlation == 0 || target_.serial || target_.future) return 1;
    if (!thinned.log_effects_ratio) {
      const double lambda = pivotal_lambda(target_, tails_, thinned.size).value;
      const double of_effects = pivotal_lambda(target_, Family::lot_effects(), thinned.size).value;
      thinned.log_effects_ratio = lambda > 0 ? std::log(std::max(1.0, of_effects / lambda)) : 0;
    }
    return std::exp(*thinned.log_effects_ratio * size.correlation) /
           (1 + size.imbalance * size.correlation);
  }

  // Thinning can turn a grid, such as that of counts that are mostly 0, into what looks like a lump
  // or a constant. If the whole sample has limits, its own grid then says how to spread the ties.
  Status fit_uncensored(const Fit& job, const EffectiveSize& size, std::size_t whole,
                        Memory& memory) const {
    ThinnedFit& thinned = thinned_fit(whole, memory);
    memory.values.resize(whole);
    thin(job.sample.marked(), whole, memory.values.data(), 1);
    memory.thinned.assign_sorted(memory.values);
    Fit own{memory.thinned, 0, job.interval, nullptr, job.scratch, job.slack};
    own.rate_factor = rate_factor(size, thinned);
    const Status status = thinned.plan->fit(own);
    if (status != Status::tied && status != Status::constant) return status;
    if (const Status of_whole = plain_->fit(job); of_whole != Status::ok) return of_whole;
    const std::span<const double> sorted = job.sample.sorted();
    own.known_step = recorded_step({sorted.begin(), sorted.end()});
    job.interval = {};
    job.slack = {};
    return own.known_step > 0 ? thinned.plan->fit(own) : status;
  }

  Status fit_thinned_censored(const Fit& job, std::size_t size, Memory& memory) const {
    memory.values.resize(size);
    memory.marks.resize(size);
    thin(*job.censored, size, memory.values.data(), memory.marks.data());
    memory.thinned.assign_sorted(memory.values);
    memory.censored.assign({memory.values.data(), memory.marks.data(), 1, size}, target_.censoring);
    Fit own{memory.thinned, 0, job.interval, nullptr, job.scratch, job.slack};
    if (!memory.censored.bounds().empty()) own.censored = &memory.censored;
    return thinned_fit(size, memory).plan->fit(own);
  }

  // If thinning to `whole` values leaves too few detects, it thins less. The far limit's margin is
  // then stretched as normal theory's would be between the two sizes, and the near limit is
  // unknown.
  Status fit_censored(const Fit& job, const EffectiveSize& effective, std::size_t whole,
                      Memory& memory) const {
    const CensoredSample& sample = *job.censored;
    Interval& interval = job.interval;
    std::size_t size = whole;
    Status status = fit_thinned_censored(job, size, memory);
    if (status == Status::ok && interval.has(Note::order_statistic)) return status;
    if (!target_.serial && effective.lots_with_detects < least_lots_with_detects)
      return Status::too_few_lots;
    while (status == Status::too_few_detects && size < sample.size()) {
      const std::size_t detects = std::max<std::size_t>(sample.detects().size(), 1);
      // The size at which the thinned detects would round up to those needed.
      const std::size_t enough = (2 * interval.detects_needed - 1) * sample.size() / (2 * detects);
      size = std::min(sample.size(), std::max(size + 1, enough));
      interval = {};
      status = fit_thinned_censored(job, size, memory);
    }
    const double sign = sample.sign();
    double& far = sample.far_is_upper() ? interval.upper : interval.lower;
    double& near = sample.far_is_upper() ? interval.lower : interval.upper;
    const bool lost_its_bounds = memory.censored.bounds().empty();
    if (size > whole || (lost_its_bounds && sign * near < sample.bounds().front().value))
      near = -sign * infinity;
    if (status != Status::ok || size == whole || sample.detects().empty()) return status;
    const double quantile = std::min(sign * far, far_quantile(sample));
    far = sign * (quantile + (sign * far - quantile) * margin_ratio(target_, whole, size));
    return status;
  }

  // The Kaplan-Meier estimate, as the sample's knots have it.
  [[nodiscard]] double far_quantile(const CensoredSample& sample) const {
    const double beyond = target_.left_censored().above * static_cast<double>(sample.size());
    const auto knots = sample.knots();
    return std::ranges::upper_bound(knots.first(knots.size() - 1), beyond, {},
                                    &CensoredSample::Knot::count)
        ->value;
  }

  const Target& target_;
  Family tails_;
  std::size_t n_;
  PlanPointer plain_;
};

}  // namespace

PlanPointer pivotal_plan_with_lots(const Family& tails, const Target& target, std::size_t n) {
  return std::make_unique<PivotalLotsPlan>(tails, target, n);
}

}  // namespace caltol::detail
