/// @file
/// Limits applied to new values: which values are outside, and whether more are than the claim
/// allows. Each function takes the `Request` that the limits were fitted with.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "caltol/band.hpp"
#include "caltol/interval.hpp"
#include "caltol/region.hpp"

namespace caltol {

/// Where a new value lies. The numbers never change.
enum class Verdict : std::uint8_t {
  inside = 0,     ///< A value at a limit is inside.
  outside = 1,    ///< A censored value is outside if all that it could be is.
  unknown = 2,    ///< The value is censored, or its row is incomplete, and it could be either.
  missing = 3,    ///< The value is NaN.
  no_limits = 4,  ///< The value's sample has no limits, or censoring hides its only one.
};

/// New values in the caller's memory. Each span of flags is empty, or has one for each value.
struct NewValues {
  /// A float is compared with the limits in its own precision.
  Samples::View values;
  std::span<const bool> below_bound = {};  ///< True for a value that lies below the number given.
  std::span<const bool> above_bound = {};  ///< True for a value that lies above it.

  [[nodiscard]] static NewValues of(std::span<const double> values) {
    return {{values.data(), values.size(), 1}};
  }
};

/// The counts of one sample's new values, and the test of its claim.
struct Tally {
  std::size_t n = 0;          ///< The values that are not missing.
  std::size_t n_outside = 0;  ///< Among the `n` values.
  std::size_t n_unknown = 0;  ///< Among the `n` values: `Verdict::unknown` or `no_limits`.
  /// How many of `n` values are outside on average, if the limits only just keep their claim.
  double n_allowed = Interval::none;
  /// The chance that so many or more would then be outside. NaN without values or limits.
  double pvalue = Interval::none;
  bool beyond_chance = false;  ///< Whether `pvalue` is under `check_level`.
};

/// The place of a value whose sample has no interval.
inline constexpr std::uint32_t no_sample = std::numeric_limits<std::uint32_t>::max();

/// Judges each value by the interval of its sample, and returns a tally for each interval.
/// @param places    For each value, an index into `intervals`, or `no_sample`. With one interval it
///                  may be empty.
/// @param verdicts  Receives one for each value.
[[nodiscard]] std::vector<Tally> apply_limits(std::span<const Interval> intervals,
                                              const Request& request, const NewValues& values,
                                              std::span<const std::uint32_t> places,
                                              std::span<Verdict> verdicts,
                                              const Controls& controls = {});

/// Judges each `y` by the band's limits at its row of `x`. A value with no x has no limits.
[[nodiscard]] Tally apply_limits(const Band& band, const Request& request, const Rows& x,
                                 const NewValues& y, std::span<Verdict> verdicts,
                                 const Controls& controls = {});

/// Judges each row. An incomplete row is outside if one of its values is beyond its column's
/// limits, and is otherwise unknown.
[[nodiscard]] Tally apply_limits(const Region& region, const Request& request, const Rows& points,
                                 std::span<Verdict> verdicts, const Controls& controls = {});

}  // namespace caltol
