// The order in which a batch's samples are fitted, and what each size needs.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "methods/procedure.hpp"

namespace caltol::detail {

// The samples of one size: positions [begin, end) of the schedule.
struct SizeClass {
  std::size_t n = 0;
  std::size_t begin = 0;
  std::size_t end = 0;
  std::size_t first_task = 0;
  std::size_t per_task = 1;
  PlanPointer plan = {};  // null if the samples are too small
  WilksRanks wilks = {};
  ContradictionTest contradiction = {};
  bool in_tiles = false;
  // Too few samples have this size to fill a tile. They are sorted in tiles with other such sizes,
  // and the thread that fits them makes their plan, so this class has none.
  bool is_rare = false;
  std::size_t sizes_in_task = 0;  // in the first of a task's rare sizes: how many the task has
  bool reads_wilks_only = false;
  std::vector<Comparator> network = {};
};

// The plan for a size that the method can fit, and what else its limits need.
SizeClass planned_size(const Target& target, const Procedure& procedure, std::size_t n,
                       bool marked);

class Schedule {
 public:
  Schedule(const Samples& samples, NanPolicy nan_policy, const Target& target,
           const Procedure& procedure, bool marked);

  struct Task {
    const SizeClass& size;  // if it is rare, the first of the task's sizes
    std::size_t begin;
    std::size_t end;
  };

  [[nodiscard]] std::size_t tasks() const { return tasks_; }
  [[nodiscard]] Task task(std::size_t number) const;

  [[nodiscard]] std::span<const SizeClass> sizes_of_task(const SizeClass& first) const {
    return {&first, first.sizes_in_task};
  }

  [[nodiscard]] bool is_reordered() const { return !order_.empty(); }
  [[nodiscard]] std::size_t sample_at(std::size_t position) const {
    return order_.empty() ? position : order_[position];
  }

 private:
  void group_by_size(const Samples& samples, bool omit);
  void find_rare_sizes(const Target& target, const Procedure& procedure);
  void plan(const Target& target, const Procedure& procedure, bool marked);

  std::vector<std::size_t> order_;  // from the largest size down; empty if all have one size
  std::vector<SizeClass> classes_;
  std::vector<std::size_t> task_starts_;  // the places of the classes that start a task
  std::size_t tasks_ = 0;
};

}  // namespace caltol::detail
