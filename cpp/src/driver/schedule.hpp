// The order in which a batch's samples are fitted, and what each size needs.
#pragma once

#include <cstddef>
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
  bool reads_wilks_only = false;
  std::vector<Comparator> network = {};
};

class Schedule {
 public:
  Schedule(const Samples& samples, NanPolicy nan_policy, const Target& target,
           const Procedure& procedure, bool marked);

  struct Task {
    const SizeClass& size;
    std::size_t begin;
    std::size_t end;
  };

  [[nodiscard]] std::size_t tasks() const { return tasks_; }
  [[nodiscard]] Task task(std::size_t number) const;

  [[nodiscard]] bool is_reordered() const { return !order_.empty(); }
  [[nodiscard]] std::size_t sample_at(std::size_t position) const {
    return order_.empty() ? position : order_[position];
  }

 private:
  void group_by_size(const Samples& samples, bool omit);
  void plan(const Target& target, const Procedure& procedure, bool marked);

  std::vector<std::size_t> order_;  // from the largest size down; empty if all have one size
  std::vector<SizeClass> classes_;
  std::size_t tasks_ = 0;
};

}  // namespace caltol::detail
