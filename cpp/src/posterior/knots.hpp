// The data as the posterior sees them: the knots of a piecewise linear loss.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "caltol/priors.hpp"
#include "math/roots.hpp"

namespace caltol::detail {

// A run of consecutive order statistics of a sample, or of a resample of it.
struct Knots {
  explicit Knots(std::span<const double> sorted)
      : values(sorted), n(static_cast<double>(sorted.size())) {}

  // The number of values below piece i, which ends at values[i].
  [[nodiscard]] double count_below(std::size_t piece) const {
    return counts.empty() ? static_cast<double>(piece) : counts[piece];
  }

  std::span<const double> values;
  std::span<const double> counts;  // one more than the values; empty for a whole, plain sample
  double n;
};

// A flat, uniform or normal prior: a normal density (flat if sd is infinite) on [low, high].
struct PriorShape {
  PriorShape() = default;
  explicit PriorShape(const Prior& prior);  // a custom prior counts as flat

  double low = -infinity;
  double high = infinity;
  double mean = 0;
  double sd = infinity;
};

// Narrows two priors to where lower < upper is possible. False if that is nowhere.
bool order_priors(PriorShape& lower, PriorShape& upper);

// The posterior's mode; empty if it lies beyond these knots.
std::optional<double> posterior_mode(const Knots& knots, double tau, double eta,
                                     const PriorShape& prior);

}  // namespace caltol::detail
