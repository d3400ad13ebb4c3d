// The batch driver: groups samples by size, plans each size once, and shares out the tiles.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "caltol/interval.hpp"
#include "driver/checks.hpp"
#include "driver/contradiction.hpp"
#include "driver/parallel.hpp"
#include "driver/plan.hpp"
#include "driver/reading.hpp"
#include "driver/sorting.hpp"
#include "math/random.hpp"
#include "math/roots.hpp"
#include "methods/wilks_ranks.hpp"

namespace caltol {
namespace detail {
namespace {

// The samples of one size: positions [begin, end) of the batch's order.
struct SizeClass {
  std::size_t n = 0;
  std::size_t begin = 0;
  std::size_t end = 0;
  std::size_t first_task = 0;
  std::size_t per_task = 1;
  PlanPointer plan;  // null if the samples are too small
  WilksRanks wilks;
  ContradictionTest contradiction;
  bool is_pruned = false;
  std::vector<Comparator> network;
};

struct Batch {
  const Samples& samples;
  std::span<Interval> intervals;
  std::span<Calibration> calibrations;
  const Request& request;
  Target target;
  std::vector<std::size_t> order = {};  // samples by size; empty if all have one size
  std::vector<SizeClass> classes = {};
  std::size_t tasks = 0;
  std::atomic<std::uint16_t> notes = 0;
  std::atomic<std::size_t> failures = 0;

  [[nodiscard]] std::size_t sample_at(std::size_t position) const {
    return order.empty() ? position : order[position];
  }
};

bool resamples(const Method& method) {
  const auto* gibbs = std::get_if<Gibbs>(&method);
  return gibbs != nullptr && !std::holds_alternative<Pivotal>(gibbs->eta) &&
         !std::holds_alternative<double>(gibbs->eta);
}

// Whether one sample takes so long that it is worth a task of its own.
bool is_slow(const Method& method) {
  const auto* gibbs = std::get_if<Gibbs>(&method);
  return resamples(method) || std::holds_alternative<ExtAl>(method) ||
         (gibbs != nullptr && gibbs->sampler != Sampler::exact);
}

void group_by_size(Batch& batch) {
  const std::size_t count = batch.samples.count();
  const bool omit = batch.request.nan_policy == NanPolicy::omit;
  const auto add_class = [&](std::size_t n, std::size_t begin, std::size_t end) {
    SizeClass& added = batch.classes.emplace_back();
    added.n = n;
    added.begin = begin;
    added.end = end;
  };
  if (!omit && !batch.samples.is_ragged()) {
    add_class(batch.samples[0].size, 0, count);
    return;
  }
  const auto size = [&](std::size_t index) -> std::size_t& { return batch.intervals[index].n; };
  parallel_for(count, std::max<std::size_t>(1, 65536 / (batch.samples[0].size + 1)), [&] {
    return [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        size(i) = omit ? count_numbers(batch.samples[i]) : batch.samples[i].size;
      }
    };
  });
  batch.order.resize(count);
  std::iota(batch.order.begin(), batch.order.end(), std::size_t{0});
  std::size_t comparisons = 0;
  std::ranges::sort(batch.order, [&](std::size_t a, std::size_t b) {
    if (++comparisons % (1U << 20U) == 0) checkpoint();
    return size(a) != size(b) ? size(a) > size(b) : a < b;
  });
  for (std::size_t position = 0; position < count; ++position) {
    const std::size_t n = size(batch.order[position]);
    if (batch.classes.empty() || batch.classes.back().n != n) add_class(n, position, position);
    ++batch.classes.back().end;
  }
}

std::vector<Comparator> network_for(const SizeClass& size, const Method& method) {
  std::vector<Comparator> network = sorting_network(size.n);
  if (std::holds_alternative<Wilks>(method)) {  // it reads the extremes and its own ranks only
    const auto depth = [](std::size_t given) { return std::max<std::size_t>(given, 1); };
    const std::array<std::size_t, 4> ranks{0, size.n - 1, depth(size.wilks.lower) - 1,
                                           size.n - depth(size.wilks.upper)};
    prune_network(network, ranks);
  }
  return network;
}

void plan_sizes(Batch& batch, const Method& method) {
  const std::size_t required = required_size(batch.request, method);
  for (SizeClass& size : batch.classes) {
    checkpoint();
    if (size.n >= required) {
      size.plan = std::visit(
          [&](const auto& options) { return make_plan(options, batch.target, size.n); }, method);
      size.wilks = wilks_ranks(batch.target, size.n);
      size.contradiction = ContradictionTest(batch.target, size.n);
      size.is_pruned = std::holds_alternative<Wilks>(method);
      if (size.n <= largest_tile) size.network = network_for(size, method);
    }
    // A task reads about 8,000 values, in whole tiles.
    if (!is_slow(method) && size.n <= largest_tile) {
      size.per_task = lanes * (2048 / std::max<std::size_t>(size.n, 8));
    }
    size.first_task = batch.tasks;
    batch.tasks += (size.end - size.begin + size.per_task - 1) / size.per_task;
  }
}

// Fits tasks on one thread.
class Fitter {
 public:
  Fitter(Batch& batch, Call& call) : batch_(batch), call_(call) {}

  void operator()(std::size_t first_task, std::size_t last_task) {
    for (std::size_t task = first_task; task < last_task; ++task) {
      const SizeClass& size =
          *(std::ranges::upper_bound(batch_.classes, task, {}, &SizeClass::first_task) - 1);
      const std::size_t begin = size.begin + (task - size.first_task) * size.per_task;
      const std::size_t end = std::min(size.end, begin + size.per_task);
      if (size.plan && size.n <= largest_tile) {
        for (std::size_t at = begin; at < end; at += lanes) {
          fit_tile(size, at, std::min(lanes, end - at));
        }
      } else {
        for (std::size_t at = begin; at < end; ++at) fit_alone(size, batch_.sample_at(at));
      }
      tally(begin, end);
    }
  }

 private:
  void tally(std::size_t begin, std::size_t end) {
    BatchSummary seen;
    for (std::size_t at = begin; at < end; ++at) {
      const Interval& interval = batch_.intervals[batch_.sample_at(at)];
      seen.notes |= interval.notes;
      seen.failures += interval.status == Status::ok ? 0 : 1;
    }
    batch_.notes |= seen.notes;
    batch_.failures += seen.failures;
    call_.samples_done += end - begin;
  }

  Interval& start(const SizeClass& size, std::size_t index) {
    Interval& interval = batch_.intervals[index];
    interval = Interval{};
    interval.n = size.n;
    if (!batch_.calibrations.empty()) batch_.calibrations[index] = {};
    return interval;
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

  void fit_alone(const SizeClass& size, std::size_t index) {
    Interval& interval = start(size, index);
    if (!size.plan) {
      interval.status = nan_or(Status::too_small, index);
    } else if (!sample_.assign(batch_.samples[index], size.n)) {
      interval.status = nan_or(Status::has_infinity, index);
    } else {
      finish(size, index, false);
    }
  }

  void fit_tile(const SizeClass& size, std::size_t position, std::size_t used) {
    double* const tile = tile_.rows(size.n);
    const auto view = [&](std::size_t lane) {
      return batch_.samples[batch_.sample_at(position + std::min(lane, used - 1))];
    };
    gather_tile({view(0), view(1), view(2), view(3)}, size.n, tile);
    std::array<double, lanes> probe{};
    kernels_.sort(tile, size.n, size.network.data(), size.network.size(), probe.data());
    std::array<Interval*, lanes> intervals{};
    for (std::size_t lane = 0; lane < used; ++lane) {
      const std::size_t index = batch_.sample_at(position + lane);
      Interval& interval = start(size, index);
      if (probe[lane] == 0) {
        intervals[lane] = &interval;
      } else {
        interval.status = nan_or(Status::has_infinity, index);
      }
    }
    const unsigned fitted = size.plan->fit_tile(tile, intervals, scratch_);
    for (std::size_t lane = 0; lane < used; ++lane) {
      if (intervals[lane] == nullptr) continue;
      sample_.assign(tile + lane, size.n);
      finish(size, batch_.sample_at(position + lane), ((fitted >> lane) & 1U) != 0);
    }
  }

  void finish(const SizeClass& size, std::size_t index, bool fitted) {
    const Target& target = batch_.target;
    Interval& interval = batch_.intervals[index];
    Status status = Status::ok;
    Slack slack;
    const auto [low, high] = target.support;
    if ((sample_.min() < low && !is_at(sample_.min(), low)) ||
        (sample_.max() > high && !is_at(sample_.max(), high))) {
      status = Status::outside_support;
    } else if (!fitted) {
      Calibration* path = batch_.calibrations.empty() ? nullptr : &batch_.calibrations[index];
      status = size.plan->fit(
          {sample_, substream(batch_.request.seed, index), interval, path, scratch_, slack});
    }
    if (status == Status::ok && ((target.has_lower() && !std::isfinite(interval.lower)) ||
                                 (target.has_upper() && !std::isfinite(interval.upper)))) {
      status = Status::overflow;
    }
    if (status != Status::ok) {
      interval = Interval{.n = size.n, .status = status};
      return;
    }
    if (!target.has_lower()) interval.lower = -infinity;
    if (!target.has_upper()) interval.upper = infinity;
    if (!size.is_pruned && !interval.has(Note::order_statistic)) {
      size.contradiction.apply(sample_, slack, interval);
    }
    if (target.has_lower()) interval.lower = settle(interval.lower, slack.lower, interval);
    if (target.has_upper()) interval.upper = settle(interval.upper, slack.upper, interval);
    if (size.wilks.reaches) {
      interval.wilks_lower =
          target.has_lower() ? from_end(sample_, false, size.wilks.lower) : -infinity;
      interval.wilks_upper =
          target.has_upper() ? from_end(sample_, true, size.wilks.upper) : infinity;
    }
  }

  // Clips a limit to the support, and notes where it lies.
  double settle(double limit, double slack, Interval& interval) const {
    const Support support = batch_.target.support;
    const double clipped = std::clamp(limit, support.low, support.high);
    if (!is_at(limit, clipped)) add_note(interval, Note::clipped);
    if ((clipped + slack < sample_.min() && !is_at(sample_.min(), clipped)) ||
        (clipped - slack > sample_.max() && !is_at(sample_.max(), clipped))) {
      add_note(interval, Note::extrapolated);
    }
    return clipped;
  }

  Batch& batch_;
  Call& call_;
  const Kernels& kernels_ = kernels();
  Tile tile_;

  OrderedSample sample_;
  Scratch scratch_;
};

}  // namespace
}  // namespace detail

BatchSummary tolerance_intervals(const Samples& samples, std::span<Interval> intervals,
                                 std::span<Calibration> calibrations, const Request& request,
                                 const Method& method, const Controls& controls) {
  using namespace detail;
  const std::size_t count = samples.count();
  require(intervals.size() == count, "intervals must have one element for each sample");
  require(calibrations.empty() || calibrations.size() == count,
          "calibrations must be empty or have one element for each sample");
  Batch batch{samples, intervals, calibrations, request, Target(request)};
  check_method(method, batch.target);
  Call call(controls);
  if (count == 0) return {};
  call.samples = count;
  group_by_size(batch);
  plan_sizes(batch, method);
  if (resamples(method) && count < 4 * available_threads()) {
    Fitter(batch, call)(0, batch.tasks);  // the threads go to each sample's resamples instead
  } else {
    parallel_for(batch.tasks, 1, [&] { return Fitter(batch, call); });
  }
  return {batch.notes, batch.failures};
}

}  // namespace caltol
