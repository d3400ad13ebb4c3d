#include "mcmc/gibbs_limits.hpp"

#include "mcmc/chain.hpp"

namespace caltol::detail {

Built GibbsLimits::build(const Knots& knots, double eta, double depth) {
  const PriorShape prior(options_.prior);
  return target_.two_sided() ? joint_.build(knots, target_.tails(), eta, prior,
                                            PriorShape(options_.upper_prior), depth)
                             : single_.build(knots, target_.tau(), eta, prior, depth);
}

Status GibbsLimits::find(const Knots& knots, double eta, Random random, Pair& limits,
                         double* effective_sample_size) {
  const bool exact = options_.sampler == Sampler::exact;
  Status status = Status::ok;
  if (exact) {
    status = to_status(build(knots, eta, limit_depth));
  } else if (target_.two_sided()) {
    status =
        sampler_.run(knots, target_.tails(), eta, options_.prior, options_.upper_prior, {}, random);
  } else {
    status = sampler_.run(knots, target_.tau(), eta, options_.prior, random);
  }
  if (status != Status::ok) return status;
  if (!exact && effective_sample_size != nullptr) *effective_sample_size = sampler_.measure();
  if (target_.two_sided()) {
    limits = exact ? joint_.symmetric(target_.confidence) : sampler_.symmetric(target_.confidence);
  } else {
    limits.lower = limits.upper = exact ? single_.to_value(single_.quantile(target_.level()))
                                        : quantile_of_draws(sampler_.chain.first, target_.level());
  }
  return Status::ok;
}

}  // namespace caltol::detail
