#include "driver/logarithms.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>

#include "math/roots.hpp"
#include "pivotal/ties.hpp"
#include "runtime/status.hpp"
#include "runtime/target.hpp"
#include "sample/reading.hpp"

namespace caltol::detail {
namespace {

double log_or_floor(double value) { return value <= 0 ? -infinity : std::log(value); }

void take_logs(std::span<double> values, Support support) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i % (1U << 18U) == (1U << 18U) - 1) checkpoint();
    double& value = values[i];
    if (is_at(value, support.low)) value = support.low;
    if (is_at(value, support.high)) value = support.high;
    value = log_or_floor(value);
  }
}

}  // namespace

Logarithms::Logarithms(const Samples& samples, const Request& request)
    : samples_(samples),
      request_(request),
      logs_(samples, [&](std::span<double> values) { take_logs(values, request.support); }) {}

Request Logarithms::request() const {
  Request on_logs = request_;
  on_logs.transform = Transform::none;
  on_logs.support = {log_or_floor(request_.support.low), log_or_floor(request_.support.high)};
  return on_logs;
}

BatchSummary Logarithms::restore(std::span<Interval> intervals) const {
  std::atomic<std::uint16_t> notes = 0;
  std::atomic<std::size_t> failures = 0;
  parallel_for(intervals.size(), logs_.grain(), [&] {
    return [&](std::size_t begin, std::size_t end) {
      BatchSummary seen;
      for (std::size_t i = begin; i < end; ++i) {
        restore(i, intervals[i]);
        seen.notes |= intervals[i].notes;
        seen.failures += intervals[i].status != Status::ok ? 1U : 0U;
      }
      notes |= seen.notes;
      failures += seen.failures;
    };
  });
  return {notes, failures};
}

// Rounding happened in the data's unit, so that is where its grid shows.
void Logarithms::snap_to_grid(std::size_t index, Interval& interval) const {
  OrderedSample sample;
  if (!sample.assign(samples_[index], interval.n)) return;
  const std::span<const double> sorted = sample.sorted();
  const Target target(request_);
  TiedEnd ties;
  for (const bool upper : {false, true}) {
    double& limit = upper ? interval.upper : interval.lower;
    const double sign = upper ? 1 : -1;
    const EndValues values{upper ? &sorted.back() : sorted.data(), upper ? -1 : 1, sign};
    if (!std::isfinite(limit) ||
        !ties.read(EndWindow(target, interval.n, upper), {1, interval.n}, values, nullptr) ||
        ties.is_lump()) {
      continue;
    }
    const double snapped = sign * ties.snap(sign * limit);
    if (snapped > 0) limit = std::clamp(snapped, target.support.low, target.support.high);
  }
}

void Logarithms::restore(std::size_t index, Interval& interval) const {
  const Samples::View view = samples_[index];
  if (interval.status == Status::has_infinity) {
    for_each_value(view, [&](double value) {
      if (value <= 0 && std::isfinite(value)) interval.status = Status::not_positive;
    });
  }
  if (interval.status != Status::ok && interval.status != Status::too_few_detects) return;
  remove_hint(interval, Hint::wide_tail);
  const auto [low, high] = request_.support;
  const std::array limits{&interval.lower, &interval.upper, &interval.wilks_lower,
                          &interval.wilks_upper};
  std::array<double, 4> logs{};
  bool overflows = false;
  for (std::size_t i = 0; i < limits.size(); ++i) {
    double& limit = *limits[i];
    logs[i] = limit;
    if (!std::isfinite(limit)) continue;
    limit = limit == log_or_floor(low) ? low : limit == log_or_floor(high) ? high : std::exp(limit);
    overflows = overflows || std::isinf(limit);
  }
  const double* log = logs_.first_of(index);
  for_each_value(view, [&](double value) {
    for (std::size_t i = 0; i < limits.size(); ++i) {
      if (logs[i] == *log) *limits[i] = value;
    }
    ++log;
  });
  if (interval.has(Note::ties_spread) && !overflows) snap_to_grid(index, interval);
  if (interval.has(Note::hidden) && request_.censoring == Censoring::left) interval.lower = low;
  if (overflows) interval = {.n = interval.n, .status = Status::overflow};
}

}  // namespace caltol::detail
