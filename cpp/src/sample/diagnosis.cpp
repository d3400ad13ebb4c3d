#include "sample/diagnosis.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "math/roots.hpp"
#include "runtime/checks.hpp"
#include "sample/family_check.hpp"
#include "sample/float32.hpp"
#include "sample/lot_checks.hpp"
#include "sample/lots.hpp"
#include "sample/outliers.hpp"
#include "sample/patterns.hpp"
#include "sample/reading.hpp"

namespace caltol {
namespace detail {
namespace {

// The elements of `marks` whose values are not NaN. `marks` starts at the sample's first value.
template <class Mark>
std::vector<Mark> of_numbers(const Samples::View& view, std::span<const Mark> marks) {
  std::vector<Mark> kept;
  if (marks.empty()) return kept;
  std::size_t i = 0;
  for_each_value(view, [&](double value) {
    if (!std::isnan(value)) kept.push_back(marks[i]);
    ++i;
  });
  return kept;
}

// Changes places among the values that are not NaN into places among all values.
void count_nans_in(const Samples::View& view, std::vector<std::size_t>& places) {
  if (places.empty()) return;
  std::vector<std::size_t> of_each;
  std::size_t i = 0;
  for_each_value(view, [&](double value) {
    if (!std::isnan(value)) of_each.push_back(i);
    ++i;
  });
  for (std::size_t& place : places) place = of_each[place];
}

// The values for the tests on ranks. The ranks are known only beyond the furthest censoring bound,
// so all other values are tied just short of that bound.
std::vector<double> with_known_ranks(const SampleCopy& sample) {
  std::vector<double> values = sample.values;
  if (!sample.has_censored) return values;
  const double sign = sample.censoring == Censoring::left ? 1 : -1;
  double furthest = -infinity;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (sample.censored[i]) furthest = std::max(furthest, sign * values[i]);
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (sample.censored[i] || sign * values[i] < furthest)
      values[i] = sign * std::nextafter(furthest, -infinity);
  }
  return values;
}

// A value must be too far out for every family, so the test with the largest p-value counts.
OutlierCheck outliers_under(std::vector<Distribution> families, const SampleCopy& sample,
                            const Diagnosis& fitted) {
  if (families.empty()) families = {Distribution::normal, Distribution::lognormal};
  std::optional<OutlierCheck> mildest;
  for (const Distribution family : families) {
    if (fitted.of(family).status != CheckStatus::made) continue;
    OutlierCheck found =
        check_outliers(family_scores(sample.values, sample.censored, sample.censoring, family,
                                     fitted.of(family).parameters),
                       sample.censored);
    found.family = family;
    if (!mildest || found.pvalue > mildest->pvalue) mildest = std::move(found);
  }
  if (mildest) return *mildest;
  return sample.has_censored ? not_made<OutlierCheck>(CheckStatus::no_family)
                             : check_outliers(sample.values, sample.censored);
}

}  // namespace

SampleCopy::SampleCopy(const Samples& samples, std::size_t index, Censoring side)
    : censoring(side) {
  const Samples::View view = samples[index];
  const Samples::Marks marks = samples.marks(index);
  values.resize(count_numbers(view));
  gather(view, values.size(), values.data(), 1);
  if (is_float32(samples)) restore_typed_digits(values);
  censored = of_numbers(view, marks.censored);
  censored.resize(values.size());
  has_censored = std::find(censored.begin(), censored.end(), true) != censored.end();
  innermost_lots = lots = of_numbers(view, marks.lots);
  for (const std::span<const std::uint32_t> level : samples.marks().inner_lots) {
    innermost_lots =
        crossed_lots(innermost_lots, of_numbers(view, level.subspan(samples.first_mark(index))));
  }
}

FamilyCheck SampleCopy::check(Distribution family) const {
  if (!has_censored) return check_family(family, values);
  std::vector<double> detects;
  std::vector<double> bounds;
  for (std::size_t i = 0; i < values.size(); ++i)
    (censored[i] ? bounds : detects).push_back(values[i]);
  return check_family(family, std::move(detects), std::move(bounds), censoring);
}

Diagnosis diagnosis_of(const Samples& samples, std::size_t index, const DiagnosisOptions& options) {
  const SampleCopy sample(samples, index, options.censoring);
  Diagnosis found;
  for (std::size_t family = 0; family < found.families.size(); ++family)
    found.families[family] = sample.check(static_cast<Distribution>(family));
  found.outliers = outliers_under(options.families, sample, found);
  count_nans_in(samples[index], found.outliers.places);
  const std::vector<double> ranked = with_known_ranks(sample);
  if (!sample.lots.empty()) {
    found.lots = check_lots(ranked, sample.lots);
    found.lot_spread = check_lot_spread(ranked, sample.lots);
  }
  found.order = check_row_order(ranked, sample.innermost_lots);
  return found;
}

}  // namespace detail

Diagnosis diagnose(std::span<const double> x, const Samples::Marks& marks,
                   const DiagnosisOptions& options, const Controls& controls) {
  detail::require(std::ranges::none_of(x, [](double value) { return std::isinf(value); }),
                  "x contains an infinite value");
  detail::require(std::ranges::any_of(x, [](double value) { return !std::isnan(value); }),
                  "x is empty; at least 1 value is needed");
  for (const std::span<const std::uint32_t> level : marks.inner_lots) {
    detail::require(level.size() == x.size() && !marks.lots.empty(),
                    "inner_lots need the lots that they lie in, and a number for each value");
  }
  const detail::Call call(controls);
  return detail::diagnosis_of(Samples::rows(x, x.size()).with(marks), 0, options);
}

}  // namespace caltol
