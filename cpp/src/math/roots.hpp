// Root finding on a bracket, for real and integer arguments.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

namespace caltol::detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

// The root of an increasing f on [low, high], or an end if f keeps its sign.
// It is found to the last few bits, or until a round moves it by less than `tolerance`.
// Ridders' method: each round at least halves the bracket, and converges quadratically near a root.
template <class F>
double find_root(const F& f, double low, double high, double tolerance = 0) {
  double at_low = f(low);
  double at_high = f(high);
  if (at_low >= 0) return low;
  if (at_high <= 0) return high;
  const auto narrow = [&](double x, double value) {
    (value < 0 ? low : high) = x;
    (value < 0 ? at_low : at_high) = value;
  };
  double estimate = infinity;
  for (int round = 0; round < 200; ++round) {
    const double middle = low / 2 + high / 2;
    const double at_middle = f(middle);
    if (at_middle == 0 || middle <= low || middle >= high) return middle;
    const double spread = std::hypot(at_middle, std::sqrt(-at_low) * std::sqrt(at_high));
    const double next = middle - (middle - low) * (at_middle / spread);
    narrow(middle, at_middle);
    if (!(next > low && next < high)) continue;
    const double at_next = f(next);
    if (at_next == 0 || std::abs(next - estimate) <= 4e-16 * std::abs(next) + tolerance)
      return next;
    narrow(next, at_next);
    estimate = next;
  }
  return low / 2 + high / 2;
}

// The same, searched for outward from `guess` in steps that double.
template <class F>
double root_near(const F& f, double guess, double step, double tolerance = 0) {
  const double direction = f(guess) < 0 ? 1 : -1;
  while (step < 1e3 && direction * f(guess + direction * step) < 0) {
    guess += direction * step;
    step *= 2;
  }
  const double other = guess + direction * step;
  return find_root(f, std::min(guess, other), std::max(guess, other), tolerance);
}

// The largest k in [1, most] for which holds(k), or 0. `holds` is true up to some k and false
// after it. The search gallops away from `guess`, so a good guess costs two evaluations.
template <class Predicate>
std::size_t last_true(const Predicate& holds, std::size_t guess, std::size_t most) {
  std::size_t yes = 0;
  std::size_t no = most + 1;
  std::size_t probe = guess;
  for (std::size_t step = 1; no - yes > 1; step = std::min(2 * step, most)) {
    if (probe <= yes || probe >= no) probe = yes + (no - yes) / 2;
    if (holds(probe)) {
      yes = probe;
      probe += step;
    } else {
      no = probe;
      probe -= std::min(step, probe);
    }
  }
  return yes;
}

}  // namespace caltol::detail
