// Limits from the Gibbs posterior at a given learning rate, exact or by MCMC.
#pragma once

#include "caltol/methods.hpp"
#include "mcmc/gibbs_sampler.hpp"
#include "posterior/joint.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

// Reuses its memory from call to call.
class GibbsLimits {
 public:
  GibbsLimits(const Gibbs& options, const Target& target)
      : options_(options), target_(target), sampler_(options.sampler, options.chain) {}

  // Builds joint() or single(), as the target needs.
  Built build(const Knots& knots, double eta, double depth);
  [[nodiscard]] const Joint& joint() const { return joint_; }
  [[nodiscard]] const Piecewise& single() const { return single_; }

  // For a whole sample or resample. A one-sided limit is put at both ends of `limits`.
  Status find(const Knots& knots, double eta, Random random, Pair& limits,
              double* effective_sample_size = nullptr);

 private:
  const Gibbs& options_;
  const Target& target_;
  Piecewise single_;
  Joint joint_;
  GibbsSampler sampler_;
};

}  // namespace caltol::detail
