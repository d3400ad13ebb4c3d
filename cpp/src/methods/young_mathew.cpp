// Young and Mathew (2014), with the two-sided choices of R's tolerance 3.0.0.
#include <algorithm>
#include <cmath>

#include "math/binomial.hpp"
#include "math/roots.hpp"
#include "methods/procedure.hpp"

namespace caltol::detail {
namespace {

class YoungMathewPlan final : public Plan {
 public:
  YoungMathewPlan(const YoungMathew& options, const Target& target, std::size_t n)
      : target_(target) {
    const std::size_t least = target.two_sided() ? 2 : 1;
    const std::size_t reached = total_depth(target, n);
    extrapolates_ = reached < least;
    depth_ = std::max(reached, least);
    const auto size = static_cast<double>(n);
    const auto depth = static_cast<double>(depth_);
    const double allowed = 1 - target.confidence;
    if (options.variant == Interpolation::fractional) {
      // At a fractional depth d the chance of a miss is I_content(n + 1 - d, d).
      const auto excess = [&](double d) {
        return incomplete_beta(size + 1 - d, d, target.content) - allowed;
      };
      inward_ =
          find_root(excess, static_cast<double>(reached), static_cast<double>(reached) + 1) - depth;
    } else {
      inward_ = (allowed - content_miss(target, n, depth_)) /
                binomial_pmf(depth, size, 1 - target.content);
    }
  }

  [[nodiscard]] Status fit(const Fit& job) const override {
    if (extrapolates_) {
      if (job.sample.min() == job.sample.max()) return Status::constant;
      add_note(job.interval, Note::below_confidence);
    }
    if (!target_.two_sided()) {
      only_limit(job.interval, target_) = moved(job.sample, target_.has_upper(), depth_);
    } else if (extrapolates_) {
      job.interval.lower = moved(job.sample, false, 1);
      job.interval.upper = moved(job.sample, true, 1);
    } else {
      choose_candidate(job);
    }
    return Status::ok;
  }

 private:
  // The order statistic at `depth`, moved toward the next one in (outward if it extrapolates).
  double moved(OrderedSample& sample, bool upper, std::size_t depth) const {
    return std::lerp(from_end(sample, upper, depth),
                     from_end(sample, upper, std::min(depth + 1, sample.size())), inward_);
  }

  // An even total depth has one central placement, and the shorter of its two candidates is kept.
  // An odd one has two placements, and the longest of their four candidates is kept.
  void choose_candidate(const Fit& job) const {
    const double preference = depth_ % 2 == 0 ? -1 : 1;
    double best = -infinity;
    const auto offer = [&](double lower, double upper) {
      if (preference * (upper - lower) <= best) return;
      best = preference * (upper - lower);
      job.interval.lower = lower;
      job.interval.upper = upper;
    };
    for (std::size_t lower = depth_ / 2; lower <= (depth_ + 1) / 2; ++lower) {
      const std::size_t upper = depth_ - lower;
      offer(moved(job.sample, false, lower), from_end(job.sample, true, upper));
      offer(from_end(job.sample, false, lower), moved(job.sample, true, upper));
    }
  }

  const Target& target_;
  bool extrapolates_;
  std::size_t depth_;
  double inward_;
};

class YoungMathewProcedure final : public Procedure {
 public:
  explicit YoungMathewProcedure(const YoungMathew& options) : options_(options) {}

  [[nodiscard]] std::string_view name() const override { return "young-mathew"; }
  [[nodiscard]] Takes takes() const override { return {}; }
  [[nodiscard]] Cost cost() const override { return Cost::quick; }
  void check(const Target& target) const override {
    if (!target.two_sided()) return;
    require(options_.variant != Interpolation::fractional,
            "young-mathew's fractional variant gives one-sided limits only: side must be upper or "
            "lower");
    require(target.coverage == Coverage::content,
            "young-mathew has no form for quantile coverage: use wilks or gibbs");
    require(target.equal_tails(), "young-mathew has no form for unequal tails: use wilks or gibbs");
  }
  [[nodiscard]] std::size_t least_size(const Target& /*target*/) const override { return 2; }

  [[nodiscard]] PlanPointer plan(const Target& target, std::size_t n) const override {
    return std::make_unique<YoungMathewPlan>(options_, target, n);
  }

 private:
  const YoungMathew& options_;
};

}  // namespace

ProcedurePointer procedure(const YoungMathew& options) {
  return std::make_unique<YoungMathewProcedure>(options);
}

}  // namespace caltol::detail
