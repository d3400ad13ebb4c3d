// The Ext-AL comparator: slice sampling on the marginal likelihood, with no latent variables.
#include <array>
#include <cmath>

#include "math/quantile.hpp"
#include "mcmc/chain.hpp"
#include "methods/extended_laplace.hpp"
#include "methods/procedure.hpp"
#include "sample/moments.hpp"

namespace caltol::detail {
namespace {

// The quantile's offset from the sample quantile, the log of the model's standard deviation, and
// the logit of gamma's place in its range. The data pin down the standard deviation whatever gamma
// is, so these mix far better than sigma and gamma do.
using State = std::array<double, 3>;

class ExtAlPlan final : public Plan {
 public:
  ExtAlPlan(const ExtAl& options, const Target& target)
      : options_(options),
        target_(target),
        least_gamma_(-skew_bound(1 - target.tau())),
        most_gamma_(skew_bound(target.tau())) {}

  [[nodiscard]] Status fit(const Fit& job) const override {
    if (job.sample.min() == job.sample.max()) return Status::constant;
    const std::span<const double> sorted = job.sample.sorted();
    const double centre = sample_quantile(sorted, target_.tau());
    const double sd = moments(sorted, sorted.front(), sorted.back()).sd;
    const auto log_density = [&](const State& state) {
      return log_posterior(sorted, centre, state);
    };
    const State start{0, std::log(sd + options_.sigma_scale), 0};
    if (!std::isfinite(log_density(start))) return Status::overflow;

    std::vector<double>& draws = job.scratch.as<std::vector<double>>();
    draws.clear();
    Random random(job.stream);
    run_chain<3>(log_density, start,
                 {std::min(sd + options_.sigma_scale, std::sqrt(options_.prior_variance)), 1, 2},
                 Sampler::slice, options_.chain, random,
                 [&](const State& state) { draws.push_back(state[0]); });
    job.interval.effective_sample_size = effective_sample_size(draws);
    only_limit(job.interval, target_) = centre + quantile_of_draws(draws, target_.level());
    return Status::ok;
  }

 private:
  [[nodiscard]] double log_posterior(std::span<const double> sorted, double centre,
                                     const State& state) const {
    if (sorted.size() > 1000) checkpoint();
    const double place = 1 / (1 + std::exp(-state[2]));
    const ExtendedLaplace model(target_.tau(), std::lerp(least_gamma_, most_gamma_, place));
    if (!model.valid()) return -infinity;
    const double log_sigma = state[1] - std::log(model.sd());
    const double precision = std::exp(-log_sigma);
    double sum = -state[0] * state[0] / (2 * options_.prior_variance) -
                 (options_.sigma_shape + static_cast<double>(sorted.size())) * log_sigma -
                 options_.sigma_scale * precision + std::log(place * (1 - place));
    in_blocks(sorted, [&](std::span<const double> block) {
      for (const double value : block)
        sum += model.log_density((value - centre - state[0]) * precision);
    });
    return sum;
  }

  const ExtAl& options_;
  const Target& target_;
  double least_gamma_;
  double most_gamma_;
};

class ExtAlProcedure final : public Procedure {
 public:
  explicit ExtAlProcedure(const ExtAl& options) : options_(options) {
    check_chain(options.chain);
    check_positive("prior_variance", options.prior_variance);
    check_positive("sigma_shape", options.sigma_shape);
    check_positive("sigma_scale", options.sigma_scale);
  }

  [[nodiscard]] std::string_view name() const override { return "ext-al"; }
  [[nodiscard]] Takes takes() const override { return {}; }
  [[nodiscard]] Cost cost() const override { return Cost::slow; }
  void check(const Target& target) const override { require_one_side(target); }
  [[nodiscard]] std::size_t least_size(const Target& /*target*/) const override { return 2; }

  [[nodiscard]] PlanPointer plan(const Target& target, std::size_t /*n*/) const override {
    return std::make_unique<ExtAlPlan>(options_, target);
  }

 private:
  const ExtAl& options_;
};

}  // namespace

ProcedurePointer procedure(const ExtAl& options) {
  return std::make_unique<ExtAlProcedure>(options);
}

}  // namespace caltol::detail
