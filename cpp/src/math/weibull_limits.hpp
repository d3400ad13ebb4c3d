// Exact Weibull limits, by Lawless's conditional method (1975).
//
// The logarithms have the least extreme value distribution. Let a be their standardised values
// under the fitted location and scale, and S(z) the sum of exp(a z). Given a, the fitted scale over
// the true one, z, has a density proportional to z^(n - 2) exp(z sum a) / S(z)^n. The share of the
// population above the standardised point t is exp(-W exp(t z) / S(z)), where W is Gamma(n).
#pragma once

#include <span>
#include <vector>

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

  // `pause` is called between passes over the values, and may throw.
  Standardised operator()(std::span<const double> standardised, const Goal& goal, void (*pause)());

 private:
  struct Node {
    double z;
    double log_sum;
    double weight;
  };

  void place_nodes(std::span<const double> standardised, double step, double depth,
                   void (*pause)());
  [[nodiscard]] double miss(Standardised limits, const Goal& goal) const;

  double n_ = 0;
  std::vector<Node> nodes_;
};

}  // namespace caltol::detail
