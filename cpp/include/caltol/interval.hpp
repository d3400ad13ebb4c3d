/// @file
/// Tolerance intervals for one sample or many. Every function is safe to call concurrently.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "caltol/controls.hpp"
#include "caltol/methods.hpp"
#include "caltol/request.hpp"
#include "caltol/samples.hpp"

namespace caltol {

/// Whether a sample was fitted, and if not, why. The numbers never change.
enum class Status : std::uint8_t {
  ok = 0,
  too_small = 1,         ///< Fewer values than `required_size`.
  has_nan = 2,           ///< Under `NanPolicy::propagate`.
  has_infinity = 3,      ///< A value is infinite.
  constant = 4,          ///< All values are equal, and the method needs spread.
  outside_support = 5,   ///< A value lies outside `Request::support`.
  not_positive = 6,      ///< A family or transform for positive values met zero or less.
  tied = 7,              ///< Ties leave no scale, and no order statistic has the confidence.
  no_rate = 8,           ///< No learning rate reaches the confidence.
  drifted_to_zero = 9,   ///< Robbins-Monro ended at the bottom of its bracket.
  prior_conflict = 10,   ///< The priors leave no room for a posterior.
  overflow = 11,         ///< The arithmetic left the range of a double.
  too_few_detects = 12,  ///< Fewer values are uncensored than `Interval::detects_needed`.
  one_lot = 13,          ///< All values are from one lot, which shows nothing of the others.
  too_few_lots = 14,     ///< Fewer than 2 lots have an uncensored value.
};

/// What the reader of an interval should know. The numbers never change.
enum class Note : std::uint16_t {
  extrapolated = 1,        ///< A limit lies beyond the data.
  deep_extrapolation = 2,  ///< Pivotal, with under 0.25 values expected beyond the limits.
  ties_spread = 4,         ///< Ties were treated as rounding.
  order_statistic = 8,     ///< The method fell back to Wilks's limits.
  clipped = 16,            ///< A limit was moved to the edge of the support.
  below_confidence = 32,   ///< The sample is too small for this method to hold its confidence.
  not_converged = 64,      ///< The calibration did not settle on a root.
  drifting = 128,          ///< Robbins-Monro was heading for zero.
  every_rate = 256,        ///< Even the largest rate tried reaches the confidence.
  no_rate = 512,           ///< No learning rate suits the request: the cause of `order_statistic`.
  contradicted = 1024,     ///< The sample has too many values outside its own limits.
  hidden = 2048,           ///< Censoring hides a limit: it is the support's bound, or infinite.
  bound_beyond = 4096,     ///< A censored value's bound lies beyond the limit that it might exceed.
  few_lots = 8192,  ///< Under 5 lots: more lots, not more values, would shorten the interval.
  thinned_ranks =
      16384,  ///< With lots, in place of `order_statistic`: Wilks's ranks at the effective size.
  unequal_lots = 32768,  ///< The lots count for so few that CMH-17's method under-covers.
};

/// Signs that the population is outside what a method was made for. The numbers never
/// change.
enum class Hint : std::uint8_t {
  wide_tail = 1,    ///< The upper limit extrapolates from what looks like a wide lognormal.
  second_mode = 2,  ///< A limit lies inside Wilks's, near a wide gap.
  small_shape = 4,  ///< A gamma's fitted shape is so small that its limits may under-cover.
};

/// The result for one sample. A figure that does not apply is NaN.
struct Interval {
  /// The value of a figure that does not apply.
  static constexpr double none = std::numeric_limits<double>::quiet_NaN();

  double lower = none;      ///< -infinity for an upper limit.
  double upper = none;      ///< +infinity for a lower limit.
  double eta_lower = none;  ///< The learning rate behind `lower`.
  double eta_upper = none;  ///< The learning rate behind `upper`.
  /// The distribution-free lower limit, where there is one. With `Status::too_few_detects`, these
  /// two are the order statistics that come nearest to the confidence, whether or not they reach
  /// it.
  double wilks_lower = none;
  double wilks_upper = none;  ///< The distribution-free upper limit, where there is one.
  /// Exact for order statistics; for a calibration, its own estimate at the chosen rate.
  double achieved_confidence = none;
  double effective_sample_size = none;  ///< Of the Markov chain behind the limits.
  std::size_t n = 0;                    ///< The number of values used.
  std::uint16_t notes = 0;              ///< A union of `Note` bits.
  Status status = Status::ok;           ///< The limits are NaN unless this is `ok`.
  std::uint8_t hints = 0;               ///< A union of `Hint` bits.
  std::uint32_t outside = 0;         ///< With `Note::contradicted`, the values outside the limits.
  std::uint32_t n_censored = 0;      ///< Among the `n` values.
  std::uint32_t detects_needed = 0;  ///< With `Status::too_few_detects`, the fewest that would do.
  std::uint32_t n_lots = 0;          ///< 0 without `Samples::Marks::lots`.
  std::uint32_t effective_n = 0;  ///< What the values in those lots are worth in independent ones.
  /// A fitted family's: the mean and sd, of the logarithms for a lognormal; or the shape and scale.
  /// For Hanson-Koopmans' optimum, its rank and factor.
  std::array<double, 2> parameters = {none, none};

  /// Whether `hint` applies.
  [[nodiscard]] bool has(Hint hint) const noexcept {
    return (hints & static_cast<std::uint8_t>(hint)) != 0;
  }

  /// Whether `note` applies.
  [[nodiscard]] bool has(Note note) const noexcept {
    return (notes & static_cast<std::uint16_t>(note)) != 0;
  }
};

/// The learning rates that a resampling calibration tried, in order, and their estimated coverage.
struct Calibration {
  std::vector<double> eta;
  std::vector<double> coverage;
  bool converged = false;
};

/// A batch at a glance.
struct BatchSummary {
  std::uint16_t notes = 0;   ///< The union of every sample's `Note` bits.
  std::size_t failures = 0;  ///< The samples whose status is not `ok`.
};

/// The interval for one sample. A sample that cannot be fitted throws `SampleTooSmallError`,
/// `CalibrationError` or `std::invalid_argument`; under `NanPolicy::propagate` a NaN does not.
/// @param calibration  If not null, receives the path of a resampling calibration.
[[nodiscard]] Interval tolerance_interval(std::span<const double> x, const Request& request = {},
                                          const Method& method = {}, const Controls& controls = {},
                                          Calibration* calibration = nullptr);

/// The same for a sample in which the flagged values are only bounds.
[[nodiscard]] Interval censored_interval(std::span<const double> x, std::span<const bool> censored,
                                         const Request& request = {}, const Method& method = {},
                                         const Controls& controls = {});

/// The same for values in lots, each named by any number. The claim is about a value from a new
/// lot.
[[nodiscard]] Interval lot_interval(std::span<const double> x, std::span<const std::uint32_t> lots,
                                    const Request& request = {}, const Method& method = {},
                                    const Controls& controls = {});

/// Limits that new values meet with probability `request.confidence`. For many samples, or for
/// marks, set `Request::prediction` and call `tolerance_intervals`.
[[nodiscard]] Interval prediction_interval(std::span<const double> x,
                                           const Prediction& prediction = {},
                                           const Request& request = {}, const Method& method = {},
                                           const Controls& controls = {});

/// The intervals for many samples. One that cannot be fitted has NaN limits and a `Status`.
[[nodiscard]] std::vector<Interval> tolerance_intervals(const Samples& samples,
                                                        const Request& request = {},
                                                        const Method& method = {},
                                                        const Controls& controls = {});

/// The same, into the caller's memory.
/// @param intervals     One for each sample.
/// @param calibrations  One for each sample, or empty.
BatchSummary tolerance_intervals(const Samples& samples, std::span<Interval> intervals,
                                 std::span<Calibration> calibrations, const Request& request = {},
                                 const Method& method = {}, const Controls& controls = {});

/// The fewest values for which `method` answers `request`.
[[nodiscard]] std::size_t required_size(const Request& request, const Method& method);

/// The cause of a status in words, with the remedy where there is one.
[[nodiscard]] std::string_view explain(Status status);

/// The same for a sample of `n` values, with what Wilks's method needs where it is the remedy.
[[nodiscard]] std::string explain(Status status, std::size_t n, const Request& request);

}  // namespace caltol
