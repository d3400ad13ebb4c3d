// What Wilks's limit does to the default's on tied data. Coarse values need not be a smooth shape
// rounded, and Wilks's limit holds whatever they are.
//
// Nothing here depends on the request but Wilks's depth, which only moves outward as the request
// grows stricter. So these two rules keep the order of the limits that they are given.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "pivotal/end.hpp"

namespace caltol::detail {

// Wilks's limit at one end.
struct WilksEnd {
  std::size_t depth;  // that of the extreme, if the sample is too small for Wilks
  bool reaches;       // whether the sample is large enough
};

// `at` gives the value at each of the `known` depths, as an upper end. Values within `tolerance` of
// each other are tied. If `is_censored`, the known depths are those of all the detects.
template <class At>
class TiedLimit {
 public:
  TiedLimit(At at, Depths known, WilksEnd wilks, double tolerance, bool is_censored)
      : at_(at),
        first_(known.first),
        last_(known.first + known.count - 1),
        wilks_(wilks),
        tolerance_(tolerance),
        is_censored_(is_censored) {}

  // The value to which a limit must move out, if any: the outermost that is at or inside Wilks's
  // depth, and has common ties near it.
  [[nodiscard]] std::optional<double> least_allowed(double limit) const {
    for (std::size_t depth = std::max(first_, wilks_.depth); depth <= last_ && at_(depth) > limit;
         ++depth) {
      if (ties_are_common(depth)) return at_(depth);
    }
    return std::nullopt;
  }

  // The value to which a limit may move in, if any: the nearest one, if that is seen three times
  // and Wilks's limit is no further out.
  [[nodiscard]] std::optional<double> repeated_value(double limit) const {
    std::size_t depth = wilks_.depth;
    if (!wilks_.reaches || depth < first_ || depth > last_ || at_(depth) > limit)
      return std::nullopt;
    while (depth > first_ && at_(depth - 1) <= limit) --depth;
    const bool is_nearest = depth == first_ || limit < at_(depth) / 2 + at_(depth - 1) / 2;
    if (is_nearest && is_tie(depth) && is_tie(depth + 1)) return at_(depth);
    return std::nullopt;
  }

 private:
  // Gap j lies between the depths j and j + 1.
  [[nodiscard]] bool is_tie(std::size_t gap) const {
    return gap >= first_ && gap < last_ && at_(gap) - at_(gap + 1) <= tolerance_;
  }

  // Ties are common, and no accident of a fine grid, if three values are equal or a quarter of the
  // gaps are ties. The gaps that count span the EndWindow of a request whose Wilks's limit is at
  // this depth: its triangle runs from about one root of the depth outside it to three inside, and
  // near the extreme takes in gaps 1 to 8.
  [[nodiscard]] bool ties_are_common(std::size_t depth) const {
    constexpr std::size_t least_last_gap = 8;
    const auto just_over = [](double count) { return static_cast<std::size_t>(count) + 1; };
    const double root = std::sqrt(static_cast<double>(depth));
    // If the detects end before that window's peak, such a request falls back to Wilks's limit.
    if (is_censored_ && last_ <= depth + just_over(2 * root)) return true;
    const std::size_t first_gap = std::max(first_, depth - std::min(depth, just_over(root)));
    const std::size_t last_gap =
        std::min(last_ - 1, std::max(least_last_gap, depth + just_over(3 * root + 1)));
    std::size_t ties = 0;
    for (std::size_t gap = first_gap; gap <= last_gap; ++gap) {
      if (!is_tie(gap)) continue;
      if (is_tie(gap - 1) || is_tie(gap + 1)) return true;
      ++ties;
    }
    return ties > 1 && 4 * ties > last_gap - first_gap;
  }

  At at_;
  std::size_t first_;
  std::size_t last_;
  WilksEnd wilks_;
  double tolerance_;
  bool is_censored_;
};

// A posterior's limit on spread ties, where `snapped` is that limit moved out to the grid.
template <class At, class Ties>
double settle_on_grid(double limit, double snapped, const TiedLimit<At>& rules, const Ties& ties) {
  if (const auto value = rules.repeated_value(limit)) return ties.tidy(*value);
  const auto least = rules.least_allowed(snapped);
  return least ? std::max(snapped, ties.tidy(*least)) : snapped;
}

}  // namespace caltol::detail
