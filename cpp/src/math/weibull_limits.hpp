// Exact Weibull limits, by Lawless's conditional method (1975).
//
// The logarithms have the least extreme value distribution. Let a be their standardised values
// under the fitted location and scale, and S(z) the sum of exp(a z). Given a, the fitted scale over
// the true one, z, has a density proportional to z^(n - 2) exp(z sum a) / S(z)^n. The share of the
// population above the standardised point t is exp(-W exp(t z) / S(z)), where W is Gamma(n).
//
// With right-censoring, S is over all values, the other sum is over the r failures, and r stands
// for n. That is exact for a test that stops at the r-th failure.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "math/holding_range.hpp"

namespace caltol::detail {

// It reuses its memory.
class WeibullLimits {
 public:
  // `below` and `above` are the shares to be left out, 0 for an open side. With `each_tail`, two
  // limits must cover both quantiles, and not just the content between them.
  struct Goal {
    double below;
    double above;
    double confidence;
    bool each_tail;
  };

  struct Standardised {
    double lower;
    double upper;
  };

  // The first `failures` are values, and the rest are bounds. `extra_failures` is added to W's
  // shape and to the power of S, which lowers both limits.
  struct Sample {
    std::span<const double> standardised;
    std::size_t failures;
    double extra_failures = 0;
  };

  // `pause` is called between passes over the values, and may throw.
  Standardised operator()(const Sample& sample, const Goal& goal, void (*pause)());

 private:
  struct Node {
    double z;
    double log_sum;
    double weight;
    LogRange holding = {};  // at the limits that were last tried
  };

  // The chance that the log of a gamma variable is below a value, or above it.
  class LogGamma {
   public:
    explicit LogGamma(double shape) : shape_(shape) {}
    const SmoothTable& table(bool above);

   private:
    double shape_;
    std::optional<SmoothTable> below_;
    std::optional<SmoothTable> above_;
  };

  void place_nodes(const Sample& sample, double step, double depth, void (*pause)());
  double miss(Standardised limits, Standardised quantiles, const Goal& goal);

  double shape_ = 0;  // of W
  std::vector<Node> nodes_;
  std::map<double, LogGamma> gammas_;  // by shape
  std::optional<HoldingRange> holding_;
};

}  // namespace caltol::detail
