// The largest learning rate at which enough trials succeed, by bracketing in the log of the rate.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "caltol/interval.hpp"

namespace caltol::detail {

inline constexpr std::size_t most_shapes = 16;

// One resample, or one simulated sample seen through several shapes (a bit each).
struct Trial {
  std::uint32_t index;
  std::uint16_t open;    // the shapes still to be judged
  std::uint16_t missed;  // the judge's answer: those of them whose interval misses
};

using Judge = std::function<void(double rate, std::span<Trial>)>;

struct BracketSearch {
  std::size_t trials;
  std::size_t shapes;
  double confidence;
  double start;
  double factor;     // the step while the root is not yet bracketed
  double reach;      // rates stay within this factor of the start
  double tolerance;  // relative, on the rate
  // Whether a smaller rate can only widen an interval. If so, a trial that is decided at both
  // ends of the bracket is not judged again.
  bool monotone;
  // With `monotone`: first find, from a few trials, a rate a little too large. One pass there
  // settles most trials, and the shapes that are far from binding are dropped on the way.
  bool screen = false;
};

struct Bracketed {
  double rate = 0;      // 0 if no rate reaches the confidence
  double coverage = 0;  // at that rate, on the worst shape
  Calibration path;     // not converged if every rate reaches the confidence, or none
};

// The most misses among `trials` that still reach the confidence.
inline std::size_t allowed_misses(std::size_t trials, double confidence) {
  return static_cast<std::size_t>(static_cast<double>(trials) * (1 - confidence) + 1e-7);
}

std::vector<Trial> all_trials(std::size_t trials, std::size_t shapes);

Bracketed largest_rate(const BracketSearch& search, const Judge& judge);

}  // namespace caltol::detail
