#include "driver/fitter.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "driver/finish.hpp"
#include "math/random.hpp"
#include "sample/sorting.hpp"

namespace caltol::detail {
namespace {

constexpr std::size_t few_lots = 5;  // with fewer, more lots help far more than more values

}  // namespace

Fitter::Fitter(BatchFit& batch, Call& call) : batch_(batch), call_(call), target_(batch.target) {
  if (batch.request.transform == Transform::log) logs_.emplace(batch.request);
}

void Fitter::operator()(std::size_t first_task, std::size_t last_task) {
  for (std::size_t number = first_task; number < last_task; ++number) {
    const auto [size, begin, end] = batch_.schedule.task(number);
    if (size.is_rare) {
      fit_rare_sizes(batch_.schedule.sizes_of_task(size));
    } else if (!size.in_tiles) {
      for (std::size_t at = begin; at < end; ++at) {
        fit_alone(size, batch_.schedule.sample_at(at));
        conclude(batch_.schedule.sample_at(at), nullptr);
      }
    } else if (batch_.marks.lots && !batch_.marks.censoring && size.plan->fits_lot_tiles()) {
      fit_lot_tiles(size, begin, end);
    } else {
      for (std::size_t at = begin; at < end; at += lanes) fit_tile(size, at, end);
    }
    batch_.notes |= seen_.notes;
    batch_.failures += std::exchange(seen_.failures, 0);
    call_.samples_done += end - begin;
  }
}

// Takes a sample's limits back to the data's unit, and adds it to the summary. `sorted` holds the
// values as they were fitted, or is null.
void Fitter::conclude(std::size_t index, const SortedLane* sorted) {
  Interval& interval = batch_.intervals[index];
  if (logs_) logs_->restore(batch_.samples[index], sorted, interval);
  interval.notes |= interval.status == Status::ok ? batch_.notes_for_all : 0;
  interval.hints = hints_among(interval.notes);
  seen_.notes |= interval.notes;
  seen_.failures += interval.status != Status::ok ? 1U : 0U;
}

void Fitter::conclude_tile(const SizeClass& size, std::size_t position, std::size_t end,
                           const double* tile) {
  for (std::size_t lane = 0; lane < std::min(lanes, end - position); ++lane) {
    const SortedLane sorted{tile + lane, size.n};
    conclude(batch_.schedule.sample_at(position + lane), size.reads_wilks_only ? nullptr : &sorted);
  }
}

// The status of a sample that has a NaN or else fails for `cause`.
Status Fitter::nan_or(Status cause, std::size_t index) const {
  const Samples::View view = batch_.samples[index];
  const NanPolicy policy = batch_.request.nan_policy;
  if (policy == NanPolicy::omit || count_numbers(view) == view.size) return cause;
  require(policy == NanPolicy::propagate,
          "x contains NaN or missing values: set nan_policy to omit to leave them out, or to "
          "propagate for NaN limits");
  return Status::has_nan;
}

void Fitter::fit_alone(const SizeClass& size, std::size_t index) {
  const Finish finish(target_, size);
  Interval& interval = batch_.intervals[index];
  if (!size.plan) return finish.fail(interval, nan_or(Status::too_small, index));
  const Samples::View view = logs_ ? logs_->take(batch_.samples[index]) : batch_.samples[index];
  const Samples::Marks marks = batch_.samples.marks(index);
  const bool marked = batch_.is_dependent() || (batch_.marks.censoring && any_censored(marks));
  if (!(marked ? sample_.assign(view, marks, target_.censoring, size.n, target_.serial)
               : sample_.assign(view, size.n))) {
    finish.fail(interval, nan_or(Status::has_infinity, index));
  } else if (target_.leaves_support(sample_.min(), sample_.max())) {
    finish.fail(interval, Status::outside_support);
  } else {
    fit_sample(size, interval, marked);
  }
}

// Sorts a tile of samples of several sizes, from a position on. The largest double pads the shorter
// ones. It returns a bit for each lane that has a value which is not finite.
unsigned Fitter::sort_padded(std::span<const SizeClass> sizes, std::size_t position, double* tile) {
  const std::size_t rows = padded_size(sizes.front().n);
  std::fill_n(tile, rows * lanes, std::numeric_limits<double>::max());
  for (const SizeClass& size : sizes) {
    for (std::size_t at = std::max(position, size.begin); at < std::min(size.end, position + lanes);
         ++at) {
      const Samples::View view = batch_.samples[batch_.schedule.sample_at(at)];
      gather(logs_ ? logs_->take(view) : view, size.n, tile + (at - position), lanes);
    }
  }
  const std::span<const Comparator> network = padded_network(rows);
  std::array<double, lanes> probe{};
  kernels_.sort(tile, nullptr, rows, network.data(), network.size(), probe.data());
  unsigned not_finite = 0;
  for (std::size_t lane = 0; lane < lanes; ++lane)
    not_finite |= (probe[lane] != 0 ? 1U : 0U) << lane;
  return not_finite;
}

void Fitter::fit_rare_sizes(std::span<const SizeClass> sizes) {
  double* const tile = tile_.rows(padded_size(sizes.front().n) + 1);
  unsigned not_finite = 0;
  for (std::size_t place = 0; place < sizes.size(); ++place) {
    const SizeClass size = planned_size(batch_.target, batch_.procedure, sizes[place].n, false);
    const Finish finish(target_, size);
    for (std::size_t at = sizes[place].begin; at < sizes[place].end; ++at) {
      const std::size_t lane = (at - sizes.front().begin) % lanes;
      if (lane == 0) not_finite = sort_padded(sizes.subspan(place), at, tile);
      const std::size_t index = batch_.schedule.sample_at(at);
      const SortedLane sorted{tile + lane, size.n};
      if (((not_finite >> lane) & 1U) != 0) {
        finish.fail(batch_.intervals[index], nan_or(Status::has_infinity, index));
      } else if (target_.leaves_support(sorted.min(), sorted.max())) {
        finish.fail(batch_.intervals[index], Status::outside_support);
      } else {
        sample_.assign(sorted);
        fit_sample(size, batch_.intervals[index], false);
      }
      conclude(index, &sorted);
    }
  }
}

// Reads the samples from a position on, and sorts them. A sample that cannot be fitted gets its
// status here.
TileFit Fitter::sorted_tile(const SizeClass& size, std::size_t position, std::size_t end,
                            double* tile, double* marks) {
  const std::size_t n = size.n;
  const std::size_t used = std::min(lanes, end - position);
  std::array<std::size_t, lanes> indices{};
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    indices[lane] = batch_.schedule.sample_at(position + std::min(lane, used - 1));
  }
  for (std::size_t next = position + lanes;
       batch_.schedule.is_reordered() && next < std::min(size.end, position + 2 * lanes); ++next) {
    reader_.expect(batch_.schedule.sample_at(next));
    prefetch(&batch_.intervals[batch_.schedule.sample_at(next)], sizeof(Interval) / 2);
  }
  reader_.gather_tile(indices, n, tile);
  if (logs_) logs_->take(std::span(tile, n * lanes));
  for (std::size_t lane = 0; marks != nullptr && lane < lanes; ++lane) {
    gather_marks(batch_.samples[indices[lane]], batch_.samples.marks(indices[lane]),
                 target_.censoring, target_.serial, n, marks + lane, lanes);
  }
  std::array<double, lanes> probe{};
  kernels_.sort(tile, marks, n, size.network.data(), size.network.size(), probe.data());

  TileFit job{tile, marks, scratch_};
  for (std::size_t lane = 0; lane < used; ++lane) {
    Interval& interval = batch_.intervals[indices[lane]] = Interval{.n = n};
    if (probe[lane] != 0) {
      interval.status = nan_or(Status::has_infinity, indices[lane]);
    } else if (target_.leaves_support(tile[lane], tile[(n - 1) * lanes + lane])) {
      interval.status = Status::outside_support;
    } else {
      job.wanted |= 1U << lane;
      job.intervals[lane] = &interval;
    }
  }
  return job;
}

void Fitter::fit_tile(const SizeClass& size, std::size_t position, std::size_t end) {
  const bool is_marked = batch_.marks.censoring || batch_.is_dependent();
  TileFit job = sorted_tile(size, position, end, tile_.rows(size.n + 1),
                            is_marked ? marks_.rows(size.n) : nullptr);
  const bool takes_censored =
      is_marked && !batch_.is_dependent() && size.plan->fits_censored_tiles();
  if (takes_censored) fit_censored_lanes(size, job);
  const bool rest_is_plain = takes_censored || !is_marked;
  if (rest_is_plain && job.wanted != 0) size.plan->fit_tile(job);
  const Finish finish(target_, size);
  for_each_lane(job.fitted, [&](std::size_t lane) {
    const SortedLane sample{job.tile + lane, size.n};
    finish(*job.intervals[lane], sample, job.slack[lane]);
  });
  fit_other_lanes(size, job, !rest_is_plain);
  conclude_tile(size, position, end, job.tile);
}

// Fits the lanes that have a censored value, and leaves the others in `job.wanted`.
void Fitter::fit_censored_lanes(const SizeClass& size, TileFit& job) {
  std::array<CensoredLane, lanes> queue;
  std::size_t queued = 0;
  for_each_lane(job.wanted, [&](std::size_t lane) {
    CensoredSample& sample = censored_[lane];
    sample.assign({job.tile + lane, job.marks + lane, lanes, size.n}, target_.censoring);
    if (sample.bounds().empty()) return;
    queue[queued++] = {.sample = &sample, .interval = job.intervals[lane], .lane = lane};
    job.wanted &= ~(1U << lane);
  });
  if (queued == 0) return;
  const auto jobs = std::span(queue).first(queued);
  size.plan->fit_censored_tile(job.tile, jobs, scratch_);
  for (const CensoredLane& lane : jobs) Finish(target_, size).censored(lane, true);
}

void Fitter::fit_lot_tiles(const SizeClass& size, std::size_t begin, std::size_t end) {
  const std::size_t tiles = (end - begin + lanes - 1) / lanes;
  const std::size_t rows = size.n + 1;
  double* const values = tile_.rows(tiles * rows);
  double* const marks = marks_.rows(tiles * rows);
  std::vector<TileFit> jobs;
  jobs.reserve(tiles);
  for (std::size_t at = begin; at < end; at += lanes) {
    const std::size_t offset = (at - begin) * rows;
    jobs.push_back(sorted_tile(size, at, end, values + offset, marks + offset));
  }
  size.plan->fit_lot_tiles(jobs);
  const Finish finish(target_, size);
  for (std::size_t position = begin; const TileFit& job : jobs) {
    for_each_lane(job.fitted, [&](std::size_t lane) {
      Interval& interval = *job.intervals[lane];
      const std::uint32_t lots = interval.n_lots;
      if (lots < few_lots) add_note(interval, Note::few_lots);
      const SortedLane sample{job.tile + lane, size.n};
      finish(interval, sample, job.slack[lane], {.independent = false});
      interval.n_lots = lots;  // even if it has failed
    });
    fit_other_lanes(size, job, true);
    conclude_tile(size, position, end, job.tile);
    position += lanes;
  }
}

// Fits the lanes that no fast path has taken, one at a time.
void Fitter::fit_other_lanes(const SizeClass& size, const TileFit& job, bool is_marked) {
  for_each_lane(job.wanted & ~job.fitted, [&](std::size_t lane) {
    sample_.assign({job.tile + lane, size.n}, job.marks != nullptr ? job.marks + lane : nullptr);
    fit_sample(size, *job.intervals[lane], is_marked);
  });
}

// Fits the sample in `sample_`, with whichever marks it has.
void Fitter::fit_sample(const SizeClass& size, Interval& interval, bool is_marked) {
  const auto index = static_cast<std::size_t>(&interval - batch_.intervals.data());
  interval = Interval{.n = size.n};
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
  if (batch_.marks.lots && lots < size.n) job.lots = &lots_;
  const bool independent = job.lots == nullptr && !target_.serial;

  const Status status = job.lots != nullptr && lots == 1 ? Status::one_lot : size.plan->fit(job);
  if (job.lots != nullptr && lots < few_lots) add_note(interval, Note::few_lots);
  if (independent) interval.effective_n = static_cast<std::uint32_t>(lots);
  const Finish finish(target_, size);
  if (job.censored != nullptr) {
    finish.censored({job.censored, &interval, slack, status}, independent);
  } else if (status == Status::ok) {
    finish(interval, sample_, slack, {.independent = independent});
  } else {
    finish.fail(interval, status);
  }
  interval.n_lots = static_cast<std::uint32_t>(lots);
}

}  // namespace caltol::detail
