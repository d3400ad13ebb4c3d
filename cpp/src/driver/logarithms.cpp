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

std::size_t samples_in_a_task(std::span<const std::size_t> offsets) {
  return 1 + 16384 * offsets.size() / (offsets.back() + 1);
}

}  // namespace

Logarithms::Logarithms(const Samples& samples, const Request& request)
    : samples_(samples), request_(request), offsets_(samples.count() + 1) {
  for (std::size_t i = 0; i < samples.count(); ++i) offsets_[i + 1] = offsets_[i] + samples[i].size;
  logs_.resize(offsets_.back());
  const Support support = request.support;
  parallel_for(samples.count(), samples_in_a_task(offsets_), [&] {
    return [&](std::size_t begin, std::size_t end) {
      double* to = logs_.data() + offsets_[begin];
      for (std::size_t i = begin; i < end; ++i) {
        for_each_value(samples[i], [&](double value) {
          *to++ = log_or_floor(is_at(value, support.low)    ? support.low
                               : is_at(value, support.high) ? support.high
                                                            : value);
        });
      }
    };
  });
}

Samples Logarithms::samples() const {
  const Samples::Marks all = samples_.marks();
  const Samples::Marks first = samples_.marks(0);
  const auto from_first = [&]<class T>(std::span<T> marks, std::span<T> start) {
    return marks.empty() ? marks : std::span<T>(start.data(), logs_.size());
  };
  return Samples::ragged(logs_, offsets_)
      .with({from_first(all.censored, first.censored), from_first(all.lots, first.lots)});
}

Request Logarithms::request() const {
  Request on_logs = request_;
  on_logs.transform = Transform::none;
  on_logs.support = {log_or_floor(request_.support.low), log_or_floor(request_.support.high)};
  return on_logs;
}

BatchSummary Logarithms::restore(std::span<Interval> intervals) const {
  std::atomic<std::uint16_t> notes = 0;
  std::atomic<std::size_t> failures = 0;
  parallel_for(intervals.size(), samples_in_a_task(offsets_), [&] {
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
  if (interval.status != Status::ok) return;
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
  const double* log = logs_.data() + offsets_[index];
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
