// One-coordinate Markov chain updates. `current` is the log density at `x`; both are updated.
#pragma once

#include <cmath>
#include <cstdint>

#include "math/random.hpp"

namespace caltol::detail {

// Slice sampling with limited stepping out, then shrinkage (Neal, 2003). If shrinkage runs out,
// the interval has collapsed onto x, and x stays.
template <class LogDensity>
void slice_update(const LogDensity& log_density, double& x, double& current, double width,
                  Random& random) {
  constexpr std::uint64_t most_steps = 64;
  const double level = current - random.exponential();
  double left = x - width * random.uniform();
  double right = left + width;
  std::uint64_t left_steps = random.bits() % most_steps;
  std::uint64_t right_steps = most_steps - 1 - left_steps;
  for (; left_steps > 0 && log_density(left) > level; --left_steps) left -= width;
  for (; right_steps > 0 && log_density(right) > level; --right_steps) right += width;
  for (int attempt = 0; attempt < 200; ++attempt) {
    const double proposal = left + (right - left) * random.uniform();
    const double value = log_density(proposal);
    if (value > level) {
      x = proposal;
      current = value;
      return;
    }
    (proposal < x ? left : right) = proposal;
  }
}

// Random-walk Metropolis-Hastings with a normal step. Returns whether it moved.
template <class LogDensity>
bool metropolis_update(const LogDensity& log_density, double& x, double& current, double width,
                       Random& random) {
  const double proposal = x + width * random.normal();
  const double value = log_density(proposal);
  if (!(value > current - random.exponential())) return false;
  x = proposal;
  current = value;
  return true;
}

}  // namespace caltol::detail
