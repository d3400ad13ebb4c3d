// The paper's calibration equation, bootstrap coverage = confidence, solved in three ways.
#pragma once

#include <cstdint>
#include <span>

#include "caltol/interval.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

struct Problem {
  std::span<const double> sorted;  // not constant
  const Gibbs& gibbs;
  const Target& target;
  std::uint64_t key;
};

struct Solution {
  Status status = Status::ok;
  double eta = 0;
  double coverage = 0;
  Calibration path = {};
  bool drifting = false;
  bool every_rate = false;
};

// The supplement's estimate of the optimal rate, f(Q) / (tau (1 - tau)), from a kernel density.
double plug_in_rate(std::span<const double> sorted, const Target& target);

Solution calibrate(const Bootstrap& options, const Problem& problem);
Solution calibrate(const GridSearch& options, const Problem& problem);
Solution calibrate(const RobbinsMonro& options, const Problem& problem);

}  // namespace caltol::detail
