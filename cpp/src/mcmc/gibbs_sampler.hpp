// MCMC on the Gibbs posterior.
#pragma once

#include <functional>

#include "caltol/interval.hpp"
#include "caltol/posterior.hpp"
#include "caltol/sampling.hpp"
#include "math/random.hpp"
#include "mcmc/check_loss.hpp"

namespace caltol::detail {

using JointLogPrior = std::function<double(double, double)>;

// Reuses its memory from run to run. The knots must be those of a whole sample or resample.
class GibbsSampler {
 public:
  GibbsSampler(Sampler sampler, const ChainOptions& options)
      : sampler_(sampler), options_(options) {}

  Status run(const Knots& knots, double tau, double eta, const Prior& prior, Random& random);

  // The prior is the product of the three; `joint_prior` may be empty.
  Status run(const Knots& knots, Tails tau, double eta, const Prior& lower_prior,
             const Prior& upper_prior, const JointLogPrior& joint_prior, Random& random);

  // Fills in chain.effective_sample_size.
  double measure();

  // The symmetry rule on the draws of a pair, which it overwrites.
  Pair symmetric(double probability);

  Chain chain;

 private:
  Sampler sampler_;
  ChainOptions options_;
  CheckLoss lower_loss_;
  CheckLoss upper_loss_;
};

}  // namespace caltol::detail
