// The default method: each end is its posterior's limit at eta = lambda / (a local scale).
#include "methods/pivotal_plan.hpp"

#include <algorithm>
#include <vector>

#include "math/roots.hpp"
#include "pivotal/end_fit.hpp"
#include "pivotal/lambda.hpp"

namespace caltol::detail {
namespace {

// With fewer values than this expected outside the interval, a limit is the assumption about the
// tail and little else. docs/methods.md has the measurements behind the figure.
constexpr double deep_extrapolation_count = 0.25;

// The thinner tail decides, since each limit extrapolates alone. With equal tails, a sample that is
// enough for Wilks is not deep at any count: the confidence is then low.
bool is_deep(const Target& target, std::size_t n, const WilksRanks& wilks) {
  const bool unequal = target.two_sided() && !target.equal_tails();
  const double outside = unequal ? 2 * std::min(target.below, target.above) : 1 - target.content;
  return (unequal || !wilks.reaches) &&
         static_cast<double>(n) * outside < deep_extrapolation_count - 1e-9;
}

class PivotalPlan final : public Plan {
 public:
  PivotalPlan(const Pivotal& options, const Target& target, std::size_t n)
      : target_(target),
        n_(n),
        lambda_(pivotal_lambda(target, options.tails, n)),
        wilks_(wilks_ranks(target, n)),
        is_deep_(is_deep(target, n, wilks_)) {
    if (target.has_lower()) ends_.emplace_back(target, n, false, lambda_.value, wilks_);
    if (target.has_upper()) ends_.emplace_back(target, n, true, lambda_.value, wilks_);
  }

  [[nodiscard]] bool fits_tiles() const override { return true; }

  [[nodiscard]] unsigned fit_tile(TileFit& job) const override {
    if (lambda_.value == 0) return 0;
    auto& memory = job.scratch.as<EndMemory>();
    Lanes samples{job.wanted, job.intervals, job.slack, job.tile, memory.lane};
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
    });
    return samples.wanted;
  }

  [[nodiscard]] Status fit(const Fit& job) const override {
    if (job.sample.max() - job.sample.min() == infinity) return Status::overflow;
    if (lambda_.value == 0) return fall_back(job, Status::no_rate, Note::no_rate);
    auto& memory = job.scratch.as<EndMemory>();
    Interval* const interval = &job.interval;
    const Lanes sample{1, {&interval, 1}, {&job.slack, 1}, nullptr, job.sample};
    std::array<bool, 2> tied{};
    bool has_scale = true;
    for (const EndFit& end : ends_) {
      const EndOutcome outcome = end(sample, memory);
      tied[end.window().upper ? 1 : 0] = outcome.tied != 0;
      has_scale = has_scale && (outcome.no_scale == 0 || rests_on_support(end, job));
    }
    if (has_scale) {
      return conclude(job.interval) ? Status::ok : fall_back(job, Status::no_rate, Note::no_rate);
    }
    const bool constant = job.sample.min() == job.sample.max();
    const Status status =
        fall_back(job, constant ? Status::constant : Status::tied, Note::order_statistic);
    for (const EndFit& end : ends_) {
      if (status != Status::ok || !tied[end.window().upper ? 1 : 0]) continue;
      double& limit = end.window().upper ? job.interval.upper : job.interval.lower;
      limit = end.tidy(limit, memory);
    }
    return status;
  }

 private:
  // Wilks's limits, or `failure` if he has none.
  [[nodiscard]] Status fall_back(const Fit& job, Status failure, Note why) const {
    if (!wilks_.reaches) return failure;
    job.interval = Interval{.n = n_};
    set_order_statistics(wilks_, job.sample, job.interval);
    add_note(job.interval, Note::order_statistic);
    add_note(job.interval, why);
    return Status::ok;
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

  const Target& target_;
  std::size_t n_;
  Lambda lambda_;
  WilksRanks wilks_;
  bool is_deep_;
  std::vector<EndFit> ends_;
};

}  // namespace

PlanPointer pivotal_plan(const Pivotal& options, const Target& target, std::size_t n) {
  return std::make_unique<PivotalPlan>(options, target, n);
}

}  // namespace caltol::detail
