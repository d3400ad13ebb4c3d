// Fits a batch's samples on one thread, each by the fastest path that suits it.
#pragma once

#include <array>
#include <atomic>
#include <optional>
#include <span>
#include <vector>

#include "driver/logarithms.hpp"
#include "driver/schedule.hpp"
#include "sample/reading.hpp"

namespace caltol::detail {

// The inputs and outputs of one batch, which all its threads share.
struct BatchFit {
  const Samples& samples;
  std::span<Interval> intervals;
  std::span<Calibration> calibrations;
  const Request& request;
  const Target& target;  // on the scale that is fitted
  const Procedure& procedure;
  const Schedule& schedule;
  Takes marks;                  // what the samples carry
  std::uint64_t notes_for_all;  // added to every sample that gets limits
  std::atomic<std::uint64_t> notes = 0;
  std::atomic<std::size_t> failures = 0;

  [[nodiscard]] bool is_dependent() const { return marks.lots || target.serial; }
};

class Fitter {
 public:
  Fitter(BatchFit& batch, Call& call);

  void operator()(std::size_t first_task, std::size_t last_task);

 private:
  void fit_alone(const SizeClass& size, std::size_t index);
  void fit_rare_sizes(std::span<const SizeClass> sizes);
  unsigned sort_padded(std::span<const SizeClass> sizes, std::size_t position, double* tile);
  void fit_tile(const SizeClass& size, std::size_t position, std::size_t end);
  void fit_lot_tiles(const SizeClass& size, std::size_t begin, std::size_t end);
  void fit_censored_lanes(const SizeClass& size, TileFit& job);
  void fit_other_lanes(const SizeClass& size, const TileFit& job, bool is_marked);
  void fit_sample(const SizeClass& size, Interval& interval, bool is_marked);
  TileFit sorted_tile(const SizeClass& size, std::size_t position, std::size_t end, double* tile,
                      double* marks);
  void conclude_tile(const SizeClass& size, std::size_t position, std::size_t end,
                     const double* tile);
  void conclude(std::size_t index, const SortedLane* sorted);
  [[nodiscard]] Status nan_or(Status cause, std::size_t index) const;

  BatchFit& batch_;
  Call& call_;
  Target target_;
  const Kernels& kernels_ = kernels();
  SampleReader reader_{batch_.samples};
  std::optional<Logarithms> logs_;
  BatchSummary seen_;
  Tile tile_;
  Tile marks_;
  OrderedSample sample_;
  std::array<CensoredSample, lanes> censored_;
  Lots lots_;
  Scratch scratch_;
};

}  // namespace caltol::detail
