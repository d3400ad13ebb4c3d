#include "driver/schedule.hpp"

#include <algorithm>
#include <array>

#include "runtime/parallel.hpp"
#include "runtime/stage.hpp"
#include "sample/reading.hpp"
#include "sample/sorting.hpp"

namespace caltol::detail {
namespace {

std::vector<Comparator> network_for(const SizeClass& size) {
  std::vector<Comparator> network = sorting_network(size.n);
  if (size.reads_wilks_only) {  // the driver reads the extremes too
    const auto depth = [](std::size_t given) { return std::max<std::size_t>(given, 1); };
    const std::array<std::size_t, 4> ranks{0, size.n - 1, depth(size.wilks.lower) - 1,
                                           size.n - depth(size.wilks.upper)};
    prune_network(network, ranks);
  }
  return network;
}

std::vector<std::size_t> sizes_of(const Samples& samples, bool omit) {
  std::vector<std::size_t> sizes(samples.count());
  const SampleReader reader(samples);
  parallel_for(sizes.size(), omit ? 1 + 65536 / (reader.size(0) + 1) : 1U << 18U, [&] {
    return [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        sizes[i] = omit ? count_numbers(samples[i]) : reader.size(i);
      }
    };
  });
  return sizes;
}

}  // namespace

SizeClass planned_size(const Target& target, const Procedure& procedure, std::size_t n,
                       bool marked) {
  SizeClass size{.n = n,
                 .plan = procedure.plan(target, n),
                 .wilks = wilks_ranks(target, n),
                 .contradiction = ContradictionTest(target, n)};
  size.reads_wilks_only = size.plan->reads_wilks_only() && !marked;
  return size;
}

Schedule::Schedule(const Samples& samples, NanPolicy nan_policy, const Target& target,
                   const Procedure& procedure, bool marked) {
  if (nan_policy == NanPolicy::omit || samples.is_ragged()) {
    group_by_size(samples, nan_policy == NanPolicy::omit);
  } else {
    classes_.push_back({.n = samples[0].size, .end = samples.count()});
  }
  if (!marked && classes_.size() > 1) find_rare_sizes(target, procedure);
  plan(target, procedure, marked);
}

// By counting. The sizes above a network's share the first bucket; they are few, and are sorted.
void Schedule::group_by_size(const Samples& samples, bool omit) {
  const std::vector<std::size_t> sizes = sizes_of(samples, omit);
  const std::size_t top = std::min(std::ranges::max(sizes), largest_network) + 1;
  const auto bucket = [&](std::size_t index) { return top - std::min(sizes[index], top); };
  std::vector<std::size_t> places(top + 2);
  for (std::size_t i = 0; i < sizes.size(); ++i) ++places[bucket(i) + 1];
  for (std::size_t i = 1; i < places.size(); ++i) places[i] += places[i - 1];
  checkpoint();
  order_.resize(sizes.size());
  for (std::size_t i = 0; i < sizes.size(); ++i) order_[places[bucket(i)]++] = i;
  std::ranges::sort(std::span(order_).first(places[0]), [&](std::size_t a, std::size_t b) {
    return sizes[a] != sizes[b] ? sizes[a] > sizes[b] : a < b;
  });
  for (std::size_t position = 0; position < order_.size(); position = classes_.back().end) {
    const std::size_t n = sizes[order_[position]];
    if (classes_.empty() || classes_.back().n != n) classes_.push_back({.n = n, .begin = position});
    classes_.back().end = n < top ? places[top - n] : position + 1;
  }
}

// A task takes consecutive rare sizes, until they have a few tiles of samples.
void Schedule::find_rare_sizes(const Target& target, const Procedure& procedure) {
  if (procedure.cost() != Cost::quick) return;
  const std::size_t least = least_values(procedure, target);
  const std::size_t largest = procedure.largest_size_for_any_thread();
  SizeClass* first = nullptr;
  for (SizeClass& size : classes_) {
    size.is_rare = size.n >= least && size.n <= largest && size.end - size.begin < lanes;
    if (!size.is_rare || (first != nullptr && size.end - first->begin > 2 * lanes)) first = nullptr;
    if (!size.is_rare) continue;
    if (first == nullptr) first = &size;
    ++first->sizes_in_task;
  }
}

void Schedule::plan(const Target& target, const Procedure& procedure, bool marked) {
  const std::size_t least = least_values(procedure, target);
  std::vector<std::size_t> sizes;
  for (const SizeClass& size : classes_) {
    if (size.n >= least) sizes.push_back(size.n);
  }
  procedure.prepare(target, sizes);
  Stage stage(classes_.size());
  for (SizeClass& size : classes_) {
    stage.next_step();
    checkpoint();
    const std::size_t count = size.end - size.begin;
    if (size.is_rare) {
      if (size.sizes_in_task == 0) continue;
      size.per_task = sizes_of_task(size).back().end - size.begin;
    } else if (size.n >= least) {
      SizeClass planned = planned_size(target, procedure, size.n, marked);
      planned.begin = size.begin;
      planned.end = size.end;
      size = std::move(planned);
      size.in_tiles = size.n <= largest_tile || (size.n <= largest_network && !marked &&
                                                 count >= 2 * lanes && size.plan->fits_tiles());
      if (size.in_tiles) size.network = network_for(size);
    }
    // A task reads about 16,000 values, in whole tiles.
    if (procedure.cost() == Cost::quick && !size.is_rare && (size.in_tiles || !size.plan)) {
      size.per_task = lanes * std::max<std::size_t>(1, 2048 / std::max<std::size_t>(size.n, 8));
    }
    size.first_task = tasks_;
    task_starts_.push_back(static_cast<std::size_t>(&size - classes_.data()));
    tasks_ += (count + size.per_task - 1) / size.per_task;
  }
}

Schedule::Task Schedule::task(std::size_t number) const {
  const auto first_task = [&](std::size_t place) { return classes_[place].first_task; };
  const SizeClass& size =
      classes_[*(std::ranges::upper_bound(task_starts_, number, {}, first_task) - 1)];
  if (size.is_rare) return {size, size.begin, size.begin + size.per_task};
  const std::size_t begin = size.begin + (number - size.first_task) * size.per_task;
  return {size, begin, std::min(size.end, begin + size.per_task)};
}

}  // namespace caltol::detail
