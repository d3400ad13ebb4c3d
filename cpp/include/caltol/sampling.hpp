/// @file
/// MCMC on the Gibbs posterior, for any prior.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "caltol/controls.hpp"
#include "caltol/priors.hpp"
#include "caltol/request.hpp"

namespace caltol {

/// How the posterior is computed.
enum class Sampler : std::uint8_t {
  exact,       ///< In closed form, with no draws.
  slice,       ///< Slice sampling with stepping out.
  metropolis,  ///< Random-walk Metropolis-Hastings.
};

/// The length of a Markov chain.
struct ChainOptions {
  std::size_t draws = 4000;   ///< Kept draws, 10 to 10,000,000.
  std::size_t burn_in = 500;  ///< Discarded draws, at most 10,000,000.
};

/// Draws of one quantile, or of an ordered pair.
struct Chain {
  std::vector<double> first;         ///< The quantile, or the lower one of a pair.
  std::vector<double> second;        ///< The upper one of a pair; otherwise empty.
  double effective_sample_size = 0;  ///< For a pair, the smaller of the two.
};

/// Draws the `tau` quantile from its Gibbs posterior at learning rate `eta`.
[[nodiscard]] Chain sample_posterior(std::span<const double> x, double tau, double eta,
                                     const Prior& prior = {}, Sampler sampler = Sampler::slice,
                                     const ChainOptions& options = {}, std::uint64_t seed = 0,
                                     const Controls& controls = {});

/// Draws an ordered pair of quantiles. `log_prior(lower, upper)` is flat when empty.
[[nodiscard]] Chain sample_joint_posterior(
    std::span<const double> x, Tails tau, double eta,
    const std::function<double(double, double)>& log_prior = {}, Sampler sampler = Sampler::slice,
    const ChainOptions& options = {}, std::uint64_t seed = 0, const Controls& controls = {});

}  // namespace caltol
