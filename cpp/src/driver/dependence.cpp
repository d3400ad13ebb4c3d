#include "driver/dependence.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "runtime/checks.hpp"
#include "runtime/parallel.hpp"
#include "runtime/status.hpp"
#include "sample/reading.hpp"

namespace caltol::detail {
namespace {

// For each value of all samples, its place among those of its sample that are not NaN.
std::vector<std::uint32_t> places_in_time(const Samples& samples) {
  const std::size_t count = samples.count();
  std::vector<std::uint32_t> places(samples.first_mark(count - 1) + samples[count - 1].size);
  for (std::size_t index = 0; index < count; ++index) {
    if (index % 1024 == 0) checkpoint();
    const Samples::View view = samples[index];
    std::uint32_t* next = places.data() + samples.first_mark(index);
    std::uint32_t place = 0;
    for_each_value(view, [&](double value) {
      *next++ = place;
      place += std::isnan(value) ? 0U : 1U;
    });
  }
  return places;
}

// A number for each pair of an outer and an inner lot that occurs.
std::vector<std::uint32_t> crossed_lots(std::span<const std::uint32_t> outer,
                                        std::span<const std::uint32_t> inner) {
  require(inner.size() == outer.size(), "inner_lots must each have as many numbers as lots");
  std::unordered_map<std::uint64_t, std::uint32_t> numbers;
  std::vector<std::uint32_t> crossed(outer.size());
  for (std::size_t i = 0; i < outer.size(); ++i) {
    if (i % (1U << 18U) == 0) checkpoint();
    const auto next = static_cast<std::uint32_t>(numbers.size());
    crossed[i] = numbers.try_emplace(std::uint64_t{outer[i]} << 32U | inner[i], next).first->second;
  }
  return crossed;
}

void widen_to(Interval& outer, const Interval& inner) {
  if (outer.status != Status::ok) return;
  if (inner.status != Status::ok) {
    const std::uint32_t lots = outer.n_lots;
    outer = inner;
    outer.n_lots = lots;
    return;
  }
  outer.effective_n = std::min(outer.effective_n, inner.effective_n);
  if (inner.lower >= outer.lower && inner.upper <= outer.upper) return;
  if (inner.lower < outer.lower)
    std::tie(outer.lower, outer.eta_lower) = std::pair(inner.lower, inner.eta_lower);
  if (inner.upper > outer.upper)
    std::tie(outer.upper, outer.eta_upper) = std::pair(inner.upper, inner.eta_upper);
  for (const Note note :
       {Note::extrapolated, Note::deep_extrapolation, Note::clipped, Note::hidden}) {
    if (inner.has(note)) add_note(outer, note);
  }
}

BatchSummary summary_of(std::span<const Interval> intervals) {
  BatchSummary summary;
  for (const Interval& interval : intervals) {
    summary.notes |= interval.notes;
    summary.failures += interval.status != Status::ok ? 1U : 0U;
  }
  return summary;
}

}  // namespace

BatchSummary fit_serial(const Samples& samples, std::span<Interval> intervals,
                        const FitLevel& fit_level) {
  const std::vector<std::uint32_t> places = places_in_time(samples);
  fit_level(samples.with({samples.marks().censored, places}), intervals);
  for (Interval& interval : intervals) interval.n_lots = 0;
  return summary_of(intervals);
}

BatchSummary fit_nested(const Samples& samples, std::span<Interval> intervals,
                        const FitLevel& fit_level) {
  const Samples::Marks marks = samples.marks();
  require(!marks.lots.empty(), "inner_lots need the lots that they lie in");
  fit_level(samples.with({marks.censored, marks.lots}), intervals);
  std::vector<std::uint32_t> lots(marks.lots.begin(), marks.lots.end());
  std::vector<Interval> inner(intervals.size());
  for (const std::span<const std::uint32_t> level : marks.inner_lots) {
    lots = crossed_lots(lots, level);
    fit_level(samples.with({marks.censored, lots}), inner);
    for (std::size_t i = 0; i < intervals.size(); ++i) widen_to(intervals[i], inner[i]);
  }
  return summary_of(intervals);
}

}  // namespace caltol::detail
