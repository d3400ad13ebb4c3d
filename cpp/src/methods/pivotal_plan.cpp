// The default method: each end is its posterior's limit at eta = lambda / (a local scale).
#include <algorithm>
#include <cmath>
#include <optional>

#include "math/roots.hpp"
#include "methods/pivotal_plan.hpp"
#include "pivotal/lambda.hpp"
#include "pivotal/ties.hpp"
#include "sample/sorting.hpp"

namespace caltol::detail {
namespace {

// With fewer values than this expected outside the interval, a limit is the assumption about the
// tail and little else. docs/methods.md has the measurements behind the figure.
constexpr double deep_extrapolation_count = 0.25;

// The depths within `reach` of the expected one, and the window's in any case.
EndKnots knots_within(const EndWindow& window, double reach) {
  if (window.n <= largest_tile) return {window, 1, window.n};
  const auto first =
      std::min(window.first_gap, static_cast<std::size_t>(std::max(1.0, window.expected - reach)));
  const auto last =
      static_cast<std::size_t>(std::min(static_cast<double>(window.n), window.expected + reach));
  return {window, first, std::max(last, window.last_gap + 1) - first + 1};
}

struct End {
  End(const Target& target, std::size_t n, bool upper)
      : window(target, n, upper),
        reach(16 * window.spread + 256),
        knots(knots_within(window, reach)) {}

  // The knots as part of increasing values that lie `step` apart.
  [[nodiscard]] EndValues view(const double* sorted, std::size_t count, std::ptrdiff_t step) const {
    if (!window.upper) return {sorted, step, -1};
    return {sorted + static_cast<std::ptrdiff_t>(count - 1) * step, -step, 1};
  }

  void set(Interval& interval, double limit, double eta) const {
    // A scale that underflows leaves no learning rate, and the driver reports the overflow.
    (window.upper ? interval.upper : interval.lower) = std::isfinite(eta) ? limit : Interval::none;
    (window.upper ? interval.eta_upper : interval.eta_lower) = eta;
  }

  EndWindow window;
  double reach;
  EndKnots knots;
};

// The thinner tail decides, since each limit extrapolates alone. With equal tails, a sample that is
// enough for Wilks is not deep at any count: the confidence is then low.
bool is_deep(const Target& target, std::size_t n, const WilksRanks& wilks) {
  const bool unequal = target.two_sided() && !target.equal_tails();
  const double outside = unequal ? 2 * std::min(target.below, target.above) : 1 - target.content;
  return (unequal || !wilks.reaches) &&
         static_cast<double>(n) * outside < deep_extrapolation_count - 1e-9;
}

// Whether the posterior still has mass where the knots stop short of the sample's ends.
bool leaks(const EndKnots& knots, const EndMasses& masses, std::size_t n) {
  return (knots.first > 1 && masses.density[masses.outermost * lanes] > 0) ||
         (knots.first + knots.count <= n && masses.density[masses.innermost * lanes] > 0);
}

struct Memory {
  Tile masses;
  std::vector<double> values;
};

class PivotalPlan final : public Plan {
 public:
  PivotalPlan(const Pivotal& options, const Target& target, std::size_t n)
      : target_(target),
        n_(n),
        lambda_(pivotal_lambda(target, options.tails, n)),
        wilks_(wilks_ranks(target, n)),
        is_deep_(is_deep(target, n, wilks_)) {
    if (target.has_lower()) ends_.emplace_back(target, n, false);
    if (target.has_upper()) ends_.emplace_back(target, n, true);
  }

  [[nodiscard]] unsigned fit_tile(TileFit& job) const override {
    const double* tile = job.tile;
    const auto& intervals = job.intervals;
    if (lambda_.value == 0) return 0;
    unsigned fitted = (1U << lanes) - 1;
    EndMasses masses{};
    prepare(masses, job.scratch.as<Memory>().masses, n_);
    for (const End& end : ends_) {
      const EndGeometry geometry = end.knots.geometry();
      const EndValues values = end.view(tile, n_, lanes);
      kernels_.end_masses(geometry, values, lambda_.value, masses);
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        if (intervals[lane] == nullptr ||
            may_be_tied(masses.least_gap[lane], lambda_.value / masses.eta[lane])) {
          fitted &= ~(1U << lane);
        } else {
          end.set(*intervals[lane], end_limit(geometry, values, masses, lane, end.window.level),
                  masses.eta[lane]);
        }
      }
    }
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      if (((fitted >> lane) & 1U) != 0 && !conclude(*intervals[lane])) fitted &= ~(1U << lane);
    }
    return fitted;
  }

  [[nodiscard]] Status fit(const Fit& job) const override {
    if (job.sample.max() - job.sample.min() == infinity) return Status::overflow;
    if (lambda_.value == 0) return fall_back(job, Status::no_rate, Note::no_rate);
    std::array<TiedEnd, 2> ties;
    std::array<bool, 2> tied{};
    bool has_scale = true;
    for (std::size_t i = 0; i < ends_.size(); ++i) {
      has_scale = fit_end(ends_[i], job, ties[i], tied[i]) && has_scale;
    }
    if (has_scale) {
      return conclude(job.interval) ? Status::ok : fall_back(job, Status::no_rate, Note::no_rate);
    }
    const bool constant = job.sample.min() == job.sample.max();
    const Status status =
        fall_back(job, constant ? Status::constant : Status::tied, Note::order_statistic);
    for (std::size_t i = 0; status == Status::ok && i < ends_.size(); ++i) {
      const double sign = ends_[i].window.upper ? 1 : -1;
      double& limit = ends_[i].window.upper ? job.interval.upper : job.interval.lower;
      if (tied[i]) limit = sign * ties[i].tidy(sign * limit);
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

  // False if ties leave no usable scale.
  [[nodiscard]] bool fit_end(const End& end, const Fit& job, TiedEnd& ties, bool& tied) const {
    std::optional<EndKnots> widened;
    for (double reach = end.reach;; reach *= 8, widened = knots_within(end.window, reach)) {
      const EndKnots& knots = widened ? *widened : end.knots;
      const std::size_t first =
          end.window.upper ? n_ + 1 - knots.first - knots.count : knots.first - 1;
      const std::span<const double> sorted = job.sample.ranks(first, first + knots.count);
      const EndGeometry geometry = knots.geometry();
      EndValues values = end.view(sorted.data(), knots.count, 1);
      const double sign = values.sign;
      EndMasses masses{};
      prepare(masses, job.scratch.as<Memory>().masses, knots.count);
      kernels_.end_masses_single(geometry, values, lambda_.value, masses);

      tied = may_be_tied(masses.least_gap[0], lambda_.value / masses.eta[0]) &&
             ties.read(end.window, knots, values, job.sample);
      if (tied) {
        (end.window.upper ? job.slack.upper : job.slack.lower) = ties.slack();
        if (ties.is_lump() || (ties.is_flat() && wilks_.reaches)) return rests_on_support(end, job);
        job.scratch.as<Memory>().values.resize(knots.count);
        ties.spread(knots, job.scratch.as<Memory>().values.data(), 1);
        values = {job.scratch.as<Memory>().values.data(), 1, 1};
        kernels_.end_masses_single(geometry, values, lambda_.value, masses);
        add_note(job.interval, Note::ties_spread);
      }
      if (leaks(knots, masses, n_)) continue;
      double limit = end_limit(geometry, values, masses, 0, end.window.level);
      if (tied) {
        limit = ties.snap(limit);
        // Coarse data need not be a smooth shape rounded, and Wilks's limit holds whatever they
        // are.
        if (ties.is_coarse() && wilks_.reaches) {
          const bool upper = end.window.upper;
          const double wilks = from_end(job.sample, upper, upper ? wilks_.upper : wilks_.lower);
          if (sign * wilks > limit) limit = std::max(limit, ties.tidy(sign * wilks));
        }
        limit = sign * limit + 0.0;  // never -0
      }
      end.set(job.interval, limit, masses.eta[0]);
      return true;
    }
  }

  // If the ties are at a bound of the support, that bound is a limit with certainty.
  [[nodiscard]] bool rests_on_support(const End& end, const Fit& job) const {
    const double bound = end.window.upper ? target_.support.high : target_.support.low;
    const double value =
        from_end(job.sample, end.window.upper, std::min(n_, end.window.first_gap + 1));
    if (!is_at(value, bound)) return false;
    (end.window.upper ? job.interval.upper : job.interval.lower) = bound;
    (end.window.upper ? job.interval.eta_upper : job.interval.eta_lower) = Interval::none;
    add_note(job.interval, Note::clipped);
    return true;
  }

  const Target& target_;
  const Kernels& kernels_ = kernels();
  std::size_t n_;
  Lambda lambda_;
  WilksRanks wilks_;
  bool is_deep_;
  std::vector<End> ends_;
};

}  // namespace

PlanPointer pivotal_plan(const Pivotal& options, const Target& target, std::size_t n) {
  return std::make_unique<PivotalPlan>(options, target, n);
}

}  // namespace caltol::detail
