// The default method: each end is its posterior's limit at eta = lambda / (a local scale).
#include "methods/pivotal_plan.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "math/roots.hpp"
#include "methods/prediction_level.hpp"
#include "pivotal/censored_end.hpp"
#include "pivotal/end_fit.hpp"
#include "pivotal/hints.hpp"
#include "pivotal/lambda.hpp"

namespace caltol::detail {
namespace {

// With fewer values than this expected outside the interval, a limit is the assumption about the
// tail and little else. docs/validation/default.md has the measurements behind the figure.
constexpr double deep_extrapolation_count = 0.25;

struct Memory {
  EndMemory ends;
  CensoredEnd::Memory censored;
};

class PivotalPlan final : public Plan {
 public:
  PivotalPlan(const Family& tails, const Target& asked, std::size_t n, WithHints with_hints)
      : target_(as_tolerance(asked, tails, n)),
        tails_(tails),
        n_(n),
        lambda_(pivotal_lambda(target_, tails, n)),
        wilks_(wilks_ranks(asked, n)),
        far_end_(
            target_.left_censored(), tails.mirrored(asked.censoring == Censoring::right), n,
            {asked.censoring == Censoring::left ? wilks_.upper : wilks_.lower, wilks_.reaches}),
        is_deep_(is_deep(asked, n, wilks_)) {
    if (with_hints == WithHints::yes) hints_.emplace(target_, tails_, n, lambda_.value, wilks_);
    if (asked.has_lower()) ends_.emplace_back(target_, n, false, lambda_.value, wilks_);
    if (asked.has_upper()) ends_.emplace_back(target_, n, true, lambda_.value, wilks_);
  }

  void reserve(Scratch& scratch) const override { scratch.as<Memory>().ends.reserve(n_); }

  void simulate_ahead() const override {
    if (hints_) hints_->simulate_ahead();
  }

  [[nodiscard]] bool fits_tiles() const override { return true; }

  void fit_tile(TileFit& job) const override {
    if (lambda_.value == 0) return;
    auto& memory = job.scratch.as<Memory>().ends;
    Lanes samples{job.wanted, job.intervals, job.slack, job.tile, memory.lane, job.rate_factors};
    for_each_lane(job.wanted, [&](std::size_t lane) {
      const SortedLane sample{job.tile + lane, n_};
      if (sample.max() - sample.min() == infinity) samples.wanted &= ~(1U << lane);
    });
    for (const EndFit& end : ends_) {
      const EndOutcome outcome = end(samples, memory);
      samples.wanted &= ~(outcome.no_scale | outcome.leaks);
    }
    for_each_lane(samples.wanted, [&](std::size_t lane) {
      if (!conclude(*job.intervals[lane])) samples.wanted &= ~(1U << lane);
      const SortedLane sample{job.tile + lane, n_};
      if (hints_) hints_->add(sample, job.slack[lane], *job.intervals[lane]);
    });
    job.fitted = samples.wanted;
  }

  [[nodiscard]] bool fits_censored_tiles() const override { return true; }

  void fit_censored_tile(const double* tile, std::span<CensoredLane> jobs,
                         Scratch& scratch) const override {
    auto& memory = scratch.as<Memory>();
    fit_censored(jobs, fit_far_ends_as_plain(tile, jobs, memory.ends), nullptr, memory);
  }

  [[nodiscard]] Status fit(const Fit& job) const override {
    if (job.censored == nullptr) return fit_plain(job);
    CensoredLane lane{job.censored, &job.interval, job.slack};
    fit_censored({&lane, 1}, 0, &job.sample, job.scratch.as<Memory>());
    job.slack = lane.slack;
    return lane.status;
  }

 private:
  [[nodiscard]] Status fit_plain(const Fit& job) const {
    if (job.sample.max() - job.sample.min() == infinity) return Status::overflow;
    if (lambda_.value == 0) return fall_back(job.sample, job.interval, Status::no_rate);
    auto& memory = job.scratch.as<Memory>().ends;
    Interval* const interval = &job.interval;
    const Lanes sample{1,       {&interval, 1}, {&job.slack, 1},
                       nullptr, job.sample,     {&job.rate_factor, 1},
                       {},      job.known_step};
    std::array<const EndFit*, 2> unscaled{};  // the ends at which ties leave no scale
    std::size_t count = 0;
    bool has_posterior = false;
    for (const EndFit& end : ends_) {
      if (end(sample, memory).no_scale == 0) {
        has_posterior = true;
      } else if (!rests_on_support(end, job)) {
        unscaled[count++] = &end;
      }
    }
    if (count > 0 && !wilks_.reaches)
      return job.sample.min() == job.sample.max() ? Status::constant : Status::tied;
    // Such an end takes Wilks's limit. The other keeps its own, which would otherwise jump between
    // the two as the request moves.
    const bool is_all_wilks = count > 0 && !has_posterior;
    if (is_all_wilks) set_wilks_limits(job.sample, job.interval);
    for (const EndFit* end : std::span(unscaled).first(count)) {
      const bool upper = end->window().upper;
      (upper ? job.interval.upper : job.interval.lower) =
          end->tidy(from_end(job.sample, upper, upper ? wilks_.upper : wilks_.lower), memory);
    }
    if (is_all_wilks) return Status::ok;
    if (!conclude(job.interval)) return fall_back(job.sample, job.interval, Status::no_rate);
    if (hints_) hints_->add(job.sample, job.slack, job.interval);
    return Status::ok;
  }

  [[nodiscard]] bool is_far(const EndFit& end) const {
    return end.window().upper == (target_.censoring == Censoring::left);
  }

  // With one detection limit, inward of the scale's window, the far end's posterior is that of the
  // values as they stand. It returns a bit for each lane that it has so fitted.
  unsigned fit_far_ends_as_plain(const double* tile, std::span<CensoredLane> jobs,
                                 EndMemory& memory) const {
    const auto end = std::ranges::find_if(ends_, [&](const EndFit& own) { return is_far(own); });
    if (end == ends_.end() || lambda_.value == 0) return 0;
    std::array<Interval*, lanes> intervals{};
    std::array<Slack, lanes> slack{};
    std::array<std::size_t, lanes> seen{};
    unsigned wanted = 0;
    for (const CensoredLane& job : jobs) {
      const CensoredSample& sample = *job.sample;
      intervals[job.lane] = job.interval;
      seen[job.lane] = sample.detects().size();
      if (seen[job.lane] >= std::max(least_detects, end->window().last_gap) &&
          sample.has_one_limit() && sample.max() - sample.min() < infinity)
        wanted |= 1U << job.lane;
    }
    if (wanted == 0) return 0;
    const EndOutcome outcome =
        (*end)({wanted, intervals, slack, tile, memory.lane, {}, seen}, memory);
    for (CensoredLane& job : jobs) job.slack = slack[job.lane];
    return wanted & ~(outcome.no_scale | outcome.leaks);
  }

  // `far_done` has a bit for each lane whose far end is fitted already. `whole` is a lone sample
  // with each bound taken as a value; null for the lanes of a tile.
  void fit_censored(std::span<CensoredLane> jobs, unsigned far_done, OrderedSample* whole,
                    Memory& memory) const {
    const bool has_far_end = is_far(ends_.front()) || is_far(ends_.back());
    const auto needs_far_end = [&](const CensoredLane& job) {
      return has_far_end && ((far_done >> job.lane) & 1U) == 0;
    };
    std::array<const CensoredSample*, lanes> samples{};
    std::size_t count = 0;
    for (const CensoredLane& job : jobs) {
      if (needs_far_end(job)) samples[count++] = job.sample;
    }
    std::array<FarLimit, lanes> found{};
    if (count > 0) far_end_(std::span(samples).first(count), found, memory.censored);
    count = 0;
    for (CensoredLane& job : jobs) {
      Interval& interval = *job.interval;
      const FarLimit far = needs_far_end(job) ? found[count++] : FarLimit{};
      job.status = far.status;
      for (const EndFit& end : ends_) {
        if (job.status != Status::ok) break;
        if (!is_far(end)) {
          set_near_end(end, job, whole, memory.ends);
        } else if (needs_far_end(job)) {
          set_far_end(far, job);
        }
      }
      if (interval.has(Note::order_statistic)) continue;
      if (job.status == Status::ok && !conclude(interval)) job.status = Status::no_rate;
      if (far.coverage > 0) interval.achieved_confidence = far.coverage;
      interval.detects_needed = static_cast<std::uint32_t>(far.detects_needed);
      if (job.status == Status::ok) {
        if (hints_) hints_->add_censored(*job.sample, job.slack, interval);
      } else {
        job.status = fall_back(*job.sample, interval, job.status);
      }
    }
  }

  template <class Sample>
  void set_wilks_limits(Sample& sample, Interval& interval) const {
    interval = Interval{.n = n_};
    set_order_statistics(wilks_, sample, interval);
    add_note(interval, Note::order_statistic);
  }

  // Wilks's limits, or `failure` if he has none.
  template <class Sample>
  [[nodiscard]] Status fall_back(Sample& sample, Interval& interval, Status failure) const {
    if (!wilks_.reaches) return failure;
    set_wilks_limits(sample, interval);
    if (failure == Status::no_rate) add_note(interval, Note::no_rate);
    return Status::ok;
  }

  static void set_far_end(const FarLimit& found, CensoredLane& job) {
    Interval& interval = *job.interval;
    const bool upper = job.sample->far_is_upper();
    (upper ? interval.upper : interval.lower) = job.sample->sign() * found.limit + 0.0;
    (upper ? interval.eta_upper : interval.eta_lower) = found.eta;
    (upper ? job.slack.upper : job.slack.lower) = found.slack;
    job.slack.is_noisy |= found.is_noisy;
    if (found.slack > 0) add_note(interval, Note::ties_spread);
  }

  // It is known only if the bounds all lie outward of its window, and of the limit itself.
  void set_near_end(const EndFit& end, CensoredLane& job, OrderedSample* whole,
                    EndMemory& memory) const {
    const CensoredSample& sample = *job.sample;
    const CensoredSample::Bound innermost = sample.bounds().front();
    const std::size_t depth = sample.size() - innermost.detects_above;
    Interval& interval = *job.interval;
    double& limit = end.window().upper ? interval.upper : interval.lower;
    if (depth < end.window().first_gap && lambda_.value > 0) {
      if (whole == nullptr) memory.lane.assign({sample.sorted().values, n_});
      const Lanes lane{
          1, {&job.interval, 1}, {&job.slack, 1}, nullptr, whole != nullptr ? *whole : memory.lane};
      if (end(lane, memory).no_scale == 0 && sample.sign() * limit >= innermost.value) return;
    }
    const std::size_t wilks = end.window().upper ? wilks_.upper : wilks_.lower;
    const bool as_wilks = wilks_.reaches && !target_.two_sided();
    limit = as_wilks ? from_end(sample, end.window().upper, wilks) : -sample.sign() * infinity;
    (end.window().upper ? interval.eta_upper : interval.eta_lower) = Interval::none;
    if (as_wilks && std::isfinite(limit)) job.status = fall_back(sample, interval, Status::ok);
  }

  // False if the two ends have crossed, which only a very low confidence allows.
  bool conclude(Interval& interval) const {
    if (interval.lower > interval.upper) return false;
    interval.achieved_confidence = lambda_.coverage;
    if (is_deep_) add_note(interval, Note::deep_extrapolation);
    return true;
  }

  // If the ties are at a bound of the support, that bound is a limit with certainty.
  [[nodiscard]] bool rests_on_support(const EndFit& end, const Fit& job) const {
    const double bound = end.window().upper ? target_.support.high : target_.support.low;
    const double value =
        from_end(job.sample, end.window().upper, std::min(n_, end.window().first_gap + 1));
    if (!is_at(value, bound)) return false;
    (end.window().upper ? job.interval.upper : job.interval.lower) = bound;
    (end.window().upper ? job.interval.eta_upper : job.interval.eta_lower) = Interval::none;
    add_note(job.interval, Note::clipped);
    return true;
  }

  Target target_;  // of tolerance limits; but Wilks's ranks are for what was asked
  Family tails_;
  std::size_t n_;
  Lambda lambda_;
  WilksRanks wilks_;
  CensoredEnd far_end_;
  bool is_deep_;
  std::optional<Hints> hints_;
  std::vector<EndFit> ends_;
};

}  // namespace

// The thinner tail decides, since each limit extrapolates alone. With equal tails, a sample that is
// enough for Wilks is not deep at any count: the confidence is then low.
bool is_deep(const Target& target, std::size_t n, const WilksRanks& wilks) {
  const bool unequal = target.two_sided() && !target.equal_tails();
  const double outside = unequal ? 2 * std::min(target.below, target.above) : 1 - target.content;
  return (unequal || !wilks.reaches) &&
         static_cast<double>(n) * outside < deep_extrapolation_count - 1e-9;
}

PlanPointer pivotal_plan(const Family& tails, const Target& target, std::size_t n,
                         WithHints with_hints) {
  return std::make_unique<PivotalPlan>(tails, target, n, with_hints);
}

}  // namespace caltol::detail
