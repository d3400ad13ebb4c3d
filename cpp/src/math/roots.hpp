// Root finding on a bracket, for real and integer arguments.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>

namespace caltol::detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

struct Evaluated {
  double x;
  double value;
};

// The root of an increasing f between two points, or an end if f keeps its sign.
// It is found to the last few bits, or until a round moves it by less than `tolerance`.
// Ridders' method: each round at least halves the bracket, and converges quadratically near a root.
template <class F>
double find_root(const F& f, Evaluated left, Evaluated right, double tolerance) {
  double low = left.x;
  double high = right.x;
  double at_low = left.value;
  double at_high = right.value;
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

template <class F>
double find_root(const F& f, double low, double high, double tolerance = 0) {
  return find_root(f, Evaluated{low, f(low)}, Evaluated{high, f(high)}, tolerance);
}

// The same, searched for outward from `guess` in steps that double.
template <class F>
double root_near(const F& f, double guess, double step, double tolerance = 0) {
  Evaluated near{guess, f(guess)};
  const double direction = near.value < 0 ? 1 : -1;
  for (;; step *= 2) {
    const Evaluated far{near.x + direction * step, f(near.x + direction * step)};
    if (!(step < 1e3 && direction * far.value < 0))
      return direction > 0 ? find_root(f, near, far, tolerance)
                           : find_root(f, far, near, tolerance);
    near = far;
  }
}

// The same for a function that is slow, and nearly straight near its root. It tries secants first.
template <class F>
double smooth_root_near(const F& f, double guess, double step, double tolerance) {
  Evaluated last{guess, f(guess)};
  double move = last.value < 0 ? step : -step;
  for (int round = 0; round < 10; ++round) {
    const Evaluated next{last.x + move, f(last.x + move)};
    const double slope = (next.value - last.value) / move;
    const bool is_local = std::abs(move) < step / 16;
    move = -next.value / slope;
    if (!(slope > 0 && slope < infinity && std::abs(move) < 4 * step)) break;
    if (move == 0 || (is_local && std::abs(move) < tolerance)) return next.x + move;
    last = next;
  }
  return root_near(f, guess, step, tolerance);
}

struct Sloped {
  double value;
  double slope;
};

// Newton's method, from a guess within `scale` of the root, over which f is nearly straight. It is
// empty if the guess was not that good.
template <class F>
std::optional<double> newton_root(const F& f, double guess, double scale) {
  for (int round = 0; round < 8; ++round) {
    const Sloped at = f(guess);
    const double move = -at.value / at.slope;
    if (!(std::abs(move) < scale)) break;
    guess += move;
    if (std::abs(move) < 1e-7 * scale) return guess;
  }
  return std::nullopt;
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
