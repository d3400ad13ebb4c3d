/// @file
/// Checks of the assumptions behind a limit: of a family, of outliers, of lots and of row order.
///
/// A fit makes them as `Request::checks` says. It sets the notes from `Note::misfit` on, and puts
/// the rest of what it finds in `CheckResults`. No check changes a limit or removes a value.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "caltol/controls.hpp"
#include "caltol/methods.hpp"
#include "caltol/request.hpp"
#include "caltol/samples.hpp"

namespace caltol {

/// A check fails if its p-value is below this level.
inline constexpr double check_level = 0.05;

/// The most samples that a fit checks, unless `Request::checks` is set.
inline constexpr std::size_t most_checked_samples = 200;

/// The most values in a sample that a fit gives a `Diagnosis`, unless `Request::checks` is true.
/// The notes do not depend on this bound.
inline constexpr std::size_t most_diagnosed_values = 10'000;

/// The families that a sample can be checked against.
enum class Distribution : std::uint8_t { normal, lognormal, gamma, weibull };

/// Whether a check was made, and if not, why. The numbers never change.
enum class CheckStatus : std::uint8_t {
  made = 0,
  too_few_values = 1,
  too_few_detects = 2,
  constant = 3,       ///< The values do not vary as the test needs.
  not_positive = 4,   ///< A family for positive values met zero or less.
  overflow = 5,       ///< The fit left the range of a double.
  censored_side = 6,  ///< The family has no form for censoring on that side.
  no_family = 7,      ///< Censored values need a fitted family, and there is none.
};

/// The outcome of one test. Both figures are NaN unless it was made.
struct Check {
  double statistic = std::numeric_limits<double>::quiet_NaN();
  double pvalue = std::numeric_limits<double>::quiet_NaN();
  CheckStatus status = CheckStatus::made;

  [[nodiscard]] bool failed() const noexcept { return pvalue < check_level; }
};

/// The Anderson-Darling test with fitted parameters. Its p-value allows for rounding.
struct FamilyCheck : Check {
  std::array<double, 2> parameters = {};  ///< As in `Interval::parameters`.
};

/// The maximum normed residual (Grubbs's test), repeated without each outlier as in CMH-17.
struct OutlierCheck : Check {
  static constexpr std::size_t most_outliers = 10;

  Distribution family = Distribution::normal;  ///< The test is on this family's normal scores.
  std::vector<std::size_t> places = {};        ///< The outliers' places, worst first.
};

/// Kendall's test for a trend, and the lag-1 correlation of the ranks. The statistic is the larger
/// of their normal scores, and the p-value has Sidak's correction for two tests. With lots, each
/// value is compared only within its innermost lot.
struct OrderCheck : Check {
  double tau = 0;              ///< Kendall's tau-b, between the values and their places.
  double lag_correlation = 0;  ///< The correlation of each rank with the next.
  bool is_trend = false;       ///< Whether the statistic is the trend's.
  bool is_sorted = false;      ///< Whether the values only rise, or only fall.
};

/// Every check of one sample.
struct Diagnosis {
  std::array<FamilyCheck, 4> families;  ///< In the order of `Distribution`.
  OutlierCheck outliers;
  std::optional<Check> lots;        ///< With lots, the k-sample Anderson-Darling test.
  std::optional<Check> lot_spread;  ///< With lots, Levene's test on medians.
  OrderCheck order;

  [[nodiscard]] const FamilyCheck& of(Distribution family) const {
    return families.at(static_cast<std::size_t>(family));
  }
};

struct DiagnosisOptions {
  Censoring censoring = Censoring::left;
  /// An outlier is a value that is too far out for each of these families. When empty, they are the
  /// normal and the lognormal, which allows for a long tail.
  std::vector<Distribution> families = {Distribution::normal};
};

/// Checks one sample, in the order in which it was taken. A NaN is left out. It throws
/// `std::invalid_argument` if a value is infinite, or if there is none.
[[nodiscard]] Diagnosis diagnose(std::span<const double> x, const Samples::Marks& marks = {},
                                 const DiagnosisOptions& options = {},
                                 const Controls& controls = {});

/// The family that a method assumes of the values themselves, if it is one of the four.
[[nodiscard]] std::optional<Distribution> assumed_family(const Method& method, Transform transform);

/// The same request under lighter assumptions, for a pivotal limit that rests on its assumed tail.
/// A pair of limits is NaN where it does not apply.
struct Alternatives {
  double light_lower = std::numeric_limits<double>::quiet_NaN();  ///< With `TailWeight::light`.
  double light_upper = std::numeric_limits<double>::quiet_NaN();
  double normal_lower = std::numeric_limits<double>::quiet_NaN();  ///< For a normal population.
  double normal_upper = std::numeric_limits<double>::quiet_NaN();
  bool rejects_normal = false;  ///< Whether an interval's sample rejects a normal shape.
};

/// Output buffers for the checks of a batch. Each is empty, or has an element for each sample.
struct CheckResults {
  std::span<Alternatives> alternatives = {};  ///< Set for the samples with `Note::rests_on_tail`.
  /// Set for the samples that were checked and have limits; see `most_diagnosed_values`.
  std::span<std::optional<Diagnosis>> diagnoses = {};
};

}  // namespace caltol
