/// @file
/// The exact Gibbs posterior: density proportional to `prior(q) exp(-eta sum check_loss(x - q))`.
/// The objects are immutable, cheap to copy, and keep no reference to the data.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "caltol/controls.hpp"
#include "caltol/priors.hpp"
#include "caltol/request.hpp"

namespace caltol {

namespace detail {
class Piecewise;
class Joint;
}  // namespace detail

/// The posterior of the `tau` quantile.
class Posterior {
 public:
  /// `prior` is flat, normal or uniform.
  Posterior(std::span<const double> x, double tau, double eta, const Prior& prior = {},
            const Controls& controls = {});

  /// The density at `q`.
  [[nodiscard]] double pdf(double q) const;
  /// The probability that the quantile is at most `q`.
  [[nodiscard]] double cdf(double q) const;
  /// The inverse of `cdf`, for a probability from 0 to 1.
  [[nodiscard]] double ppf(double probability) const;
  /// The posterior mean.
  [[nodiscard]] double mean() const;
  /// Independent draws, at most 100,000,000.
  [[nodiscard]] std::vector<double> sample(std::size_t size, std::uint64_t seed = 0,
                                           const Controls& controls = {}) const;

 private:
  std::shared_ptr<const detail::Piecewise> density_;
};

/// Two values in order.
struct Pair {
  double lower;
  double upper;
};

/// The posterior of two quantiles, restricted to `lower < upper`.
class JointPosterior {
 public:
  /// Each prior is flat, normal or uniform.
  JointPosterior(std::span<const double> x, Tails tau, double eta, const Prior& lower_prior = {},
                 const Prior& upper_prior = {}, const Controls& controls = {});

  /// The joint density.
  [[nodiscard]] double pdf(double lower, double upper) const;
  /// The probability that the quantiles are at most `lower` and `upper`.
  [[nodiscard]] double cdf(double lower, double upper) const;
  /// The symmetry rule: the interval about the mean midpoint that holds both quantiles with this
  /// probability, which lies strictly between 0 and 1.
  [[nodiscard]] Pair ppf(double probability) const;
  /// The posterior means.
  [[nodiscard]] Pair mean() const;
  /// Independent draws, at most 100,000,000.
  [[nodiscard]] std::vector<Pair> sample(std::size_t size, std::uint64_t seed = 0,
                                         const Controls& controls = {}) const;

 private:
  std::shared_ptr<const detail::Joint> density_;
};

}  // namespace caltol
