#include "driver/batch.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "driver/dependence.hpp"
#include "driver/logarithms.hpp"
#include "driver/schedule.hpp"
#include "math/random.hpp"
#include "math/roots.hpp"
#include "runtime/parallel.hpp"
#include "sample/reading.hpp"
#include "sample/rounding.hpp"

namespace caltol::detail {
namespace {

constexpr std::size_t few_lots = 5;  // with fewer, more lots help far more than more values

struct Batch {
  const Samples& samples;
  std::span<Interval> intervals;
  std::span<Calibration> calibrations;
  const Request& request;
  const Target& target;
  const Schedule& schedule;
  Takes marks;
  std::atomic<std::uint16_t> notes = 0;
  std::atomic<std::size_t> failures = 0;
};

// How a sample's marks bear on what the driver adds.
struct Circumstances {
  bool lower_hidden = false;
  bool upper_hidden = false;
  bool independent = true;  // Wilks's limits and the test of contradiction rest on it
};

// Fits tasks on one thread.
class Fitter {
 public:
  Fitter(Batch& batch, Call& call) : batch_(batch), call_(call), target_(batch.target) {}

  void operator()(std::size_t first_task, std::size_t last_task) {
    for (std::size_t number = first_task; number < last_task; ++number) {
      const auto [size, begin, end] = batch_.schedule.task(number);
      seen_ = {};
      for (std::size_t at = begin; at < end; at += size.in_tiles ? lanes : 1) {
        if (size.in_tiles) {
          fit_tile(size, at, std::min(lanes, end - at));
        } else {
          fit_alone(size, batch_.schedule.sample_at(at));
        }
      }
      batch_.notes |= seen_.notes;
      batch_.failures += seen_.failures;
      call_.samples_done += end - begin;
    }
  }

 private:
  void fail(const SizeClass& size, std::size_t index, Status status) {
    batch_.intervals[index] = Interval{.n = size.n, .status = status};
    ++seen_.failures;
  }

  // The status of a sample that has a NaN or else fails for `cause`.
  [[nodiscard]] Status nan_or(Status cause, std::size_t index) const {
    const Samples::View view = batch_.samples[index];
    const NanPolicy policy = batch_.request.nan_policy;
    if (policy == NanPolicy::omit || count_numbers(view) == view.size) return cause;
    require(policy == NanPolicy::propagate,
            "x contains NaN or missing values: set nan_policy to omit to leave them out, or to "
            "propagate for NaN limits");
    return Status::has_nan;
  }

  [[nodiscard]] bool leaves_support(double min, double max) const {
    const auto [low, high] = target_.support;
    return (min < low && !is_at(min, low)) || (max > high && !is_at(max, high));
  }

  void fit_alone(const SizeClass& size, std::size_t index) {
    const Samples::View view = batch_.samples[index];
    const Samples::Marks marks = batch_.samples.marks(index);
    const bool marked = batch_.marks.lots || (batch_.marks.censoring && any_censored(marks));
    if (!size.plan) {
      fail(size, index, nan_or(Status::too_small, index));
    } else if (!(marked ? sample_.assign(view, marks, target_.censoring, size.n)
                        : sample_.assign(view, size.n))) {
      fail(size, index, nan_or(Status::has_infinity, index));
    } else if (leaves_support(sample_.min(), sample_.max())) {
      fail(size, index, Status::outside_support);
    } else {
      fit_sample(size, index, marked);
    }
  }

  void fit_tile(const SizeClass& size, std::size_t position, std::size_t used) {
    const std::size_t n = size.n;
    std::array<std::size_t, lanes> indices{};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      indices[lane] = batch_.schedule.sample_at(position + std::min(lane, used - 1));
    }
    for (std::size_t next = position + lanes;
         batch_.schedule.is_reordered() && next < std::min(size.end, position + 2 * lanes);
         ++next) {
      reader_.expect(batch_.schedule.sample_at(next));
      prefetch(&batch_.intervals[batch_.schedule.sample_at(next)], sizeof(Interval) / 2);
    }
    double* const tile = tile_.rows(n + 1);
    double* const marks = batch_.marks.censoring || batch_.marks.lots ? marks_.rows(n) : nullptr;
    reader_.gather_tile(indices, n, tile);
    for (std::size_t lane = 0; marks != nullptr && lane < lanes; ++lane) {
      gather_marks(batch_.samples[indices[lane]], batch_.samples.marks(indices[lane]),
                   target_.censoring, n, marks + lane, lanes);
    }
    std::array<double, lanes> probe{};
    kernels_.sort(tile, marks, n, size.network.data(), size.network.size(), probe.data());

    // The lanes go by one of two fast paths, or else one at a time.
    const bool may_queue =
        batch_.marks.censoring && !batch_.marks.lots && size.plan->fits_censored_tiles();
    const bool rest_is_plain = may_queue || marks == nullptr;
    TileFit job{tile, 0, {}, {}, scratch_};
    for (std::size_t lane = 0; lane < used; ++lane) {
      if (probe[lane] != 0) {
        fail(size, indices[lane], nan_or(Status::has_infinity, indices[lane]));
      } else if (leaves_support(tile[lane], tile[(n - 1) * lanes + lane])) {
        fail(size, indices[lane], Status::outside_support);
      } else if (!may_queue ||
                 !queue_censored({tile + lane, marks + lane, lanes, n}, indices[lane])) {
        job.wanted |= 1U << lane;
        job.intervals[lane] = &(batch_.intervals[indices[lane]] = Interval{.n = n});
      }
    }
    if (queued_ > 0) fit_queue(size);
    const unsigned fitted = job.wanted != 0 && rest_is_plain ? size.plan->fit_tile(job) : 0;
    for_each_lane(fitted, [&](std::size_t lane) {
      const SortedLane sample{tile + lane, n};
      finish(size, indices[lane], sample, job.slack[lane]);
    });
    for_each_lane(job.wanted & ~fitted, [&](std::size_t lane) {
      sample_.assign({tile + lane, n}, marks != nullptr ? marks + lane : nullptr);
      fit_sample(size, indices[lane], !rest_is_plain);
    });
  }

  // The sample in `sample_`, with whichever marks it has.
  void fit_sample(const SizeClass& size, std::size_t index, bool is_marked) {
    Interval& interval = batch_.intervals[index] = Interval{.n = size.n};
    Calibration* path = batch_.calibrations.empty() ? nullptr : &batch_.calibrations[index];
    Slack slack;
    Fit job{sample_, substream(batch_.request.seed, index), interval, path, scratch_, slack};
    if (is_marked && batch_.marks.censoring) {
      censored_[0].assign(sample_.marked(), target_.censoring);
      if (!censored_[0].bounds().empty()) job.censored = censored_.data();
    }
    if (batch_.marks.lots) lots_.assign(sample_.marked());
    const std::size_t lots = lots_.count();
    // Lots of one value each are independent values.
    if (target_.serial || (batch_.marks.lots && lots < size.n)) job.lots = &lots_;
    const bool independent = job.lots == nullptr;

    const Status status = !independent && lots == 1 ? Status::one_lot : size.plan->fit(job);
    if (!independent && lots < few_lots) add_note(interval, Note::few_lots);
    if (independent) interval.effective_n = static_cast<std::uint32_t>(lots);
    if (job.censored != nullptr) {
      finish_censored(size, index, {job.censored, &interval, slack, status}, independent);
    } else if (status == Status::ok) {
      finish(size, index, sample_, slack, {.independent = independent});
    } else {
      fail(size, index, status);
    }
    interval.n_lots = static_cast<std::uint32_t>(lots);
  }

  // False if none of the values in use is censored: the sample is then a plain one.
  bool queue_censored(const MarkedValues& sorted, std::size_t index) {
    CensoredSample& sample = censored_[queued_];
    sample.assign(sorted, target_.censoring);
    if (sample.bounds().empty()) return false;
    queue_[queued_++] = {&sample, &(batch_.intervals[index] = Interval{.n = sorted.n}), {}};
    return true;
  }

  void fit_queue(const SizeClass& size) {
    const auto jobs = std::span(queue_).first(std::exchange(queued_, 0));
    size.plan->fit_censored_tile(jobs, scratch_);
    for (const CensoredLane& job : jobs) {
      const auto index = static_cast<std::size_t>(job.interval - batch_.intervals.data());
      finish_censored(size, index, job, true);
    }
  }

  void finish_censored(const SizeClass& size, std::size_t index, const CensoredLane& job,
                       bool independent) {
    Interval& interval = *job.interval;
    const CensoredSample& sample = *job.sample;
    const std::uint32_t needed = interval.detects_needed;
    if (job.status == Status::ok) {
      const bool upper = sample.far_is_upper();
      const double far = sample.sign() * (upper ? interval.upper : interval.lower);
      if ((upper ? target_.has_upper() : target_.has_lower()) &&
          sample.bounds().front().value > far) {
        add_note(interval, Note::bound_beyond);
      }
      const double near = sample.sign() * (upper ? interval.lower : interval.upper);
      const bool hidden = (upper ? target_.has_lower() : target_.has_upper()) && near == -infinity;
      if (hidden) add_note(interval, Note::hidden);
      finish(size, index, sample, job.slack,
             {.lower_hidden = hidden && upper,
              .upper_hidden = hidden && !upper,
              .independent = independent});
    } else {
      fail(size, index, job.status);
      interval.detects_needed = needed;
      if (job.status == Status::too_few_detects && independent)
        set_wilks_limits(size, sample, interval);
    }
    interval.n_censored = static_cast<std::uint32_t>(sample.bounds().size());
  }

  // Adds what is the same for every method.
  template <class Sample>
  void finish(const SizeClass& size, std::size_t index, Sample& sample, Slack slack,
              Circumstances known = {}) {
    Interval& interval = batch_.intervals[index];
    const bool has_lower = target_.has_lower();
    const bool has_upper = target_.has_upper();
    if ((has_lower && !known.lower_hidden && !std::isfinite(interval.lower)) ||
        (has_upper && !known.upper_hidden && !std::isfinite(interval.upper))) {
      fail(size, index, Status::overflow);
      return;
    }
    if (!has_lower) interval.lower = -infinity;
    if (!has_upper) interval.upper = infinity;
    if (known.independent && !size.reads_wilks_only && !interval.has(Note::order_statistic)) {
      size.contradiction.apply(sample, slack, interval);
    }
    const auto settle = [&](double& limit, double margin) {
      const double clipped = std::clamp(limit, target_.support.low, target_.support.high);
      if (clipped != limit && !is_at(limit, clipped)) add_note(interval, Note::clipped);
      const bool beyond = std::max(sample.min() - clipped, clipped - sample.max()) > margin;
      const bool at_edge = (clipped == target_.support.low && is_at(sample.min(), clipped)) ||
                           (clipped == target_.support.high && is_at(sample.max(), clipped));
      interval.notes |= static_cast<std::uint16_t>(static_cast<unsigned>(beyond & !at_edge) *
                                                   static_cast<unsigned>(Note::extrapolated));
      limit = clipped;
    };
    if (has_lower && !known.lower_hidden) settle(interval.lower, slack.lower);
    if (has_upper && !known.upper_hidden) settle(interval.upper, slack.upper);
    if (known.lower_hidden) interval.lower = target_.support.low;
    if (known.upper_hidden) interval.upper = target_.support.high;
    if (size.wilks.reaches && known.independent) set_wilks_limits(size, sample, interval);
    seen_.notes |= interval.notes;
  }

  template <class Sample>
  void set_wilks_limits(const SizeClass& size, Sample& sample, Interval& interval) const {
    interval.wilks_lower =
        target_.has_lower() ? from_end(sample, false, size.wilks.lower) : -infinity;
    interval.wilks_upper =
        target_.has_upper() ? from_end(sample, true, size.wilks.upper) : infinity;
  }

  Batch& batch_;
  Call& call_;
  Target target_;
  const Kernels& kernels_ = kernels();
  SampleReader reader_{batch_.samples};
  BatchSummary seen_;
  Tile tile_;
  Tile marks_;
  OrderedSample sample_;
  std::array<CensoredSample, lanes> censored_;
  std::array<CensoredLane, lanes> queue_;
  Lots lots_;
  std::size_t queued_ = 0;
  Scratch scratch_;
};

bool any_has_typed_digits(const Samples& samples) {
  if (!std::holds_alternative<const float*>(samples[0].data)) return false;
  for (std::size_t i = 0; i < samples.count(); ++i) {
    if (i % (1U << 16U) == 0) checkpoint();
    if (has_typed_digits(samples[i])) return true;
  }
  return false;
}

// For at least one sample, with at most one level of lots.
BatchSummary fit_checked(const Samples& samples, std::span<Interval> intervals,
                         std::span<Calibration> calibrations, const Request& request,
                         const Procedure& procedure, const Controls& controls) {
  if (any_has_typed_digits(samples)) {
    const CopiedSamples restored(samples, restore_typed_digits);
    return fit_checked(restored.samples(), intervals, calibrations, request, procedure, controls);
  }
  if (request.transform == Transform::log) {
    const Logarithms logs(samples, request);
    fit_checked(logs.samples(), intervals, calibrations, logs.request(), procedure, controls);
    return logs.restore(intervals);
  }
  const Target target(request);
  const Takes marks = marks_of(samples.marks());
  Call call(controls);
  call.samples = samples.count();
  const Schedule schedule(samples, request.nan_policy, target, procedure,
                          marks.censoring || marks.lots);
  Batch batch{samples, intervals, calibrations, request, target, schedule, marks};
  if (procedure.cost() == Cost::resampling && samples.count() < 4 * available_threads()) {
    Fitter(batch, call)(0, schedule.tasks());  // the threads go to each sample's resamples instead
  } else {
    parallel_for(schedule.tasks(), 1, [&] { return Fitter(batch, call); });
  }
  return {batch.notes, batch.failures};
}

}  // namespace

BatchSummary fit_batch(const Samples& samples, std::span<Interval> intervals,
                       std::span<Calibration> calibrations, const Request& request,
                       const Procedure& procedure, const Controls& controls) {
  const std::size_t count = samples.count();
  require(intervals.size() == count, "intervals must have one element for each sample");
  require(calibrations.empty() || calibrations.size() == count,
          "calibrations must be empty or have one element for each sample");
  procedure.check(Target(request));
  check_marks(procedure, marks_of(samples.marks()), request);
  const Call call(controls);
  if (count == 0) return {};
  std::ranges::fill(calibrations, Calibration{});
  const auto fit_level = [&](const Samples& marked, std::span<Interval> found) {
    return fit_checked(marked, found, calibrations, request, procedure, controls);
  };
  if (request.serial) return fit_serial(samples, intervals, fit_level);
  if (!samples.marks().inner_lots.empty()) return fit_nested(samples, intervals, fit_level);
  return fit_level(samples, intervals);
}

}  // namespace caltol::detail
