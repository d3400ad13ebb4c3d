// The default on values in lots: its limits on as many of them as they are worth.
#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <unordered_map>
#include <utility>

#include "math/roots.hpp"
#include "methods/pivotal_plan.hpp"
#include "pivotal/censored_factor.hpp"
#include "pivotal/lambda.hpp"
#include "pivotal/lot_thinning.hpp"
#include "sample/exact_factor.hpp"

namespace caltol::detail {
namespace {

class PivotalLotsPlan final : public Plan {
 public:
  PivotalLotsPlan(const Family& tails, const Target& target, std::size_t n)
      : target_(target), tails_(tails), n_(n), plain_(pivotal_plan(tails, target, n)) {}

  [[nodiscard]] bool fits_tiles() const override { return true; }
  void fit_tile(TileFit& job) const override { plain_->fit_tile(job); }
  [[nodiscard]] bool fits_censored_tiles() const override { return true; }

  void fit_censored_tile(const double* tile, std::span<CensoredLane> jobs,
                         Scratch& scratch) const override {
    plain_->fit_censored_tile(tile, jobs, scratch);
  }

  [[nodiscard]] bool fits_lot_tiles() const override { return !target_.serial; }

  // The lanes are dealt into new tiles, by their effective sizes.
  void fit_lot_tiles(std::span<TileFit> jobs) const override {
    auto& memory = jobs.front().scratch.as<Memory>();
    for (TileFit& job : jobs) {
      const auto found = memory.thinning.worths(job.tile, job.marks, n_, target_);
      for_each_lane(job.wanted, [&](std::size_t lane) {
        const std::optional<LotWorth>& worth = found[lane];
        if (!worth) return;
        job.intervals[lane]->n_lots = static_cast<std::uint32_t>(worth->lots);
        Smaller& smaller = smaller_of(worth->size, memory);
        const std::size_t place = smaller.waiting++;
        smaller.sources[place] = {&job, lane};
        smaller.boosts[place] = boost(*worth, smaller);
        if (smaller.waiting == lanes) fit_waiting(smaller, memory);
      });
    }
    for (auto& [size, smaller] : memory.by_size) {
      if (smaller.waiting > 0) fit_waiting(smaller, memory);
    }
  }

  [[nodiscard]] Status fit(const Fit& job) const override {
    if (job.lots == nullptr) return plain_->fit(job);
    if (job.sample.max() - job.sample.min() == infinity) return Status::overflow;
    auto& memory = job.scratch.as<Memory>();
    const LotWorth worth =
        memory.thinning.worth(job.sample.marked(), job.censored, *job.lots, target_);
    Smaller& smaller = smaller_of(worth.size, memory);
    const Status status = job.censored != nullptr
                              ? fit_censored(job, worth, memory)
                              : fit_thinned(job, smaller, boost(worth, smaller), memory);
    Interval& interval = job.interval;
    if (interval.has(Note::order_statistic)) {  // of the thinned sample, so not distribution-free
      interval = {.lower = interval.lower, .upper = interval.upper};
      add_note(interval, Note::thinned_ranks);
    }
    describe_whole(worth.size, interval);
    return status;
  }

 private:
  struct Source {
    TileFit* job;
    std::size_t lane;
  };

  // For values that are worth a given number of independent ones.
  struct Smaller {
    std::size_t size = 0;
    std::shared_ptr<const Plan> plan;
    // The log of the ratio of the lambdas for the lots' effects and for the values.
    std::optional<double> log_effects_ratio;
    // The lanes that wait to fill a tile.
    std::size_t waiting = 0;
    std::array<Source, lanes> sources;
    std::array<double, lanes> boosts;
  };

  struct Memory {
    LotThinning thinning;
    OrderedSample thinned;
    Tile tile;
    CensoredSample censored;
    std::unordered_map<std::size_t, Smaller> by_size;
    Scratch scratch;
  };

  Smaller& smaller_of(std::size_t size, Memory& memory) const {
    Smaller& smaller = memory.by_size[size];
    if (!smaller.plan) {
      smaller.size = size;
      smaller.plan = pivotal_plan(tails_, target_, size);
    }
    return smaller;
  }

  // From the thinned sample's interval to the whole one's.
  void describe_whole(std::size_t size, Interval& interval) const {
    remove_hint(interval, Hint::second_mode);  // Wilks is no remedy here
    interval.n = n_;
    interval.effective_n = static_cast<std::uint32_t>(size);
  }

  void fit_waiting(Smaller& smaller, Memory& memory) const {
    const std::size_t size = smaller.size;
    const std::size_t count = std::exchange(smaller.waiting, 0);
    double* const tile = memory.tile.rows(size + 1);
    TileFit thinned{tile, nullptr, memory.scratch, (1U << count) - 1};
    thinned.rate_factors = std::span(smaller.boosts).first(count);
    for (std::size_t place = 0; place < lanes; ++place) {
      const auto [job, lane] = smaller.sources[std::min(place, count - 1)];
      thin({job->tile + lane, nullptr, lanes, n_}, size, tile + place, lanes);
      thinned.intervals[place] = job->intervals[lane];
    }
    smaller.plan->fit_tile(thinned);
    for_each_lane(thinned.fitted, [&](std::size_t place) {
      const auto [job, lane] = smaller.sources[place];
      describe_whole(size, *job->intervals[lane]);
      job->slack[lane] = thinned.slack[place];
      job->fitted |= 1U << lane;
    });
  }

  // The more of the spread is between lots, the more the tail is that of their effects. Where a few
  // large lots make up most of the sample, the thinned values repeat those lots, and look closer
  // together than new ones would be; so the rate is then lowered. Both guard a high confidence, and
  // a prediction's mean chance holds without them.
  [[nodiscard]] double boost(const LotWorth& worth, Smaller& smaller) const {
    if (worth.correlation == 0 || target_.serial || target_.future) return 1;
    if (!smaller.log_effects_ratio) {
      const double lambda = pivotal_lambda(target_, tails_, worth.size).value;
      const double of_effects = pivotal_lambda(target_, Family::lot_effects(), worth.size).value;
      smaller.log_effects_ratio = lambda > 0 ? std::log(std::max(1.0, of_effects / lambda)) : 0;
    }
    return std::exp(*smaller.log_effects_ratio * worth.correlation) /
           (1 + worth.imbalance * worth.correlation);
  }

  Status fit_thinned(const Fit& job, const Smaller& smaller, double boost, Memory& memory) const {
    const std::size_t size = smaller.size;
    const MarkedValues values = memory.thinning.thinned(job.sample.marked(), size, job.censored);
    memory.thinned.assign_sorted({values.values, size});
    Fit thinned{memory.thinned, 0, job.interval, nullptr, memory.scratch, job.slack};
    thinned.rate_factor = boost;
    if (job.censored != nullptr) {
      memory.censored.assign(values, target_.censoring);
      if (!memory.censored.bounds().empty()) thinned.censored = &memory.censored;
    }
    return smaller.plan->fit(thinned);
  }

  // If thinning leaves too few detects, it thins less. The far limit's margin is then stretched as
  // normal theory's would be between the two sizes, and the near limit is unknown.
  Status fit_censored(const Fit& job, const LotWorth& worth, Memory& memory) const {
    const CensoredSample& sample = *job.censored;
    Interval& interval = job.interval;
    std::size_t size = worth.size;
    Status status = fit_thinned(job, smaller_of(size, memory), 1, memory);
    if (status == Status::ok && interval.has(Note::order_statistic)) return status;
    if (!target_.serial && worth.lots_with_detects < least_lots_with_detects)
      return Status::too_few_lots;
    while (status == Status::too_few_detects && size < sample.size()) {
      const std::size_t detects = std::max<std::size_t>(sample.detects().size(), 1);
      // The size at which the thinned detects would round up to those needed.
      const std::size_t enough = (2 * interval.detects_needed - 1) * sample.size() / (2 * detects);
      size = std::min(sample.size(), std::max(size + 1, enough));
      interval = {};
      status = fit_thinned(job, smaller_of(size, memory), 1, memory);
    }
    const double sign = sample.sign();
    double& far = sample.far_is_upper() ? interval.upper : interval.lower;
    double& near = sample.far_is_upper() ? interval.lower : interval.upper;
    const bool lost_its_bounds = memory.censored.bounds().empty();
    if (size > worth.size || (lost_its_bounds && sign * near < sample.bounds().front().value))
      near = -sign * infinity;
    if (status != Status::ok || size == worth.size || sample.detects().empty()) return status;
    const double quantile = std::min(sign * far, far_quantile(sample));
    far = sign * (quantile + (sign * far - quantile) * margin_ratio(target_, worth.size, size));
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
