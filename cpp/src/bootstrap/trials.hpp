// The bootstrap loop: whether each resample's interval covers the sample that it was drawn from.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "bootstrap/resample.hpp"
#include "caltol/methods.hpp"
#include "math/bracket.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

class BootstrapTrials {
 public:
  BootstrapTrials(std::span<const double> sorted, const Gibbs& options, const Target& target,
                  QuantileMethod quantile_method);

  // Resample i is the same at every rate for a given key.
  void judge(std::uint64_t key, double eta, std::span<Trial> trials) const;

  // The share of `resamples` resamples whose interval succeeds.
  [[nodiscard]] double coverage(std::uint64_t key, double eta, std::size_t resamples) const;

 private:
  class General;
  class Vectorised;

  [[nodiscard]] BlockRange likely_range(double tau, double eta) const;

  std::span<const double> sorted_;
  const Gibbs& options_;
  const Target& target_;
  double lower_truth_;
  double upper_truth_;
  std::size_t needed_;  // values that a content interval must hold
};

}  // namespace caltol::detail
