// A method prepared for one target and one sample size: what the driver calls for each sample.
#pragma once

#include <any>
#include <array>
#include <cstddef>
#include <cstdint>
#include <forward_list>
#include <memory>
#include <span>
#include <vector>

#include "caltol/interval.hpp"
#include "kernels/tile.hpp"
#include "runtime/status.hpp"
#include "runtime/target.hpp"
#include "sample/censored.hpp"
#include "sample/contradiction.hpp"
#include "sample/lots.hpp"
#include "sample/ordered_sample.hpp"
#include "sample/wilks_ranks.hpp"

namespace caltol::detail {

// Memory that one thread reuses from sample to sample: one object of each type that a method wants.
class Scratch {
 public:
  template <class Memory>
  Memory& as() {
    for (std::any& kept : memories_) {
      if (auto* memory = std::any_cast<Memory>(&kept)) return *memory;
    }
    return memories_.emplace_front().emplace<Memory>();
  }

 private:
  std::forward_list<std::any> memories_;
};

// One sample's inputs and outputs. Its values are finite and at least as many as the method needs.
struct Fit {
  OrderedSample& sample;
  std::uint64_t stream;
  Interval& interval;
  Calibration* calibration;  // may be null
  Scratch& scratch;
  Slack& slack;
  // The sample's marks. The driver passes only those that the method takes.
  const CensoredSample* censored = nullptr;  // null unless a value is; `sample` has the bounds
  Lots* lots = nullptr;    // null unless there are two or more, and not all have one value
  double rate_factor = 1;  // on a pivotal learning rate
  double known_step = 0;   // of a rounding grid that the sample is too small to show; or 0
};

// The inputs and outputs of a sorted tile of samples.
struct TileFit {
  const double* tile;
  const double* marks;  // null if they have none
  Scratch& scratch;
  unsigned wanted = 0;  // a bit for each lane to fit
  unsigned fitted = 0;  // the lanes that the plan has fitted; the others go through Plan::fit
  std::array<Interval*, lanes> intervals = {};
  std::array<Slack, lanes> slack = {};
  std::span<const double> rate_factors = {};  // for each lane; or none
};

// The inputs and outputs of one lane of a tile, with a censored value and no lots.
struct CensoredLane {
  const CensoredSample* sample = nullptr;
  Interval* interval = nullptr;
  Slack slack = {};
  Status status = Status::ok;
  std::size_t lane = 0;
};

// A method that is ready to fit samples of one size. Several threads use one plan at once.
class Plan {
 public:
  Plan() = default;
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;
  virtual ~Plan() = default;

  // Sets the finite limits; the driver opens the other side and applies the support. A limit that
  // censored values hide is set to infinity. With lots, it sets the effective size too.
  [[nodiscard]] virtual Status fit(const Fit& job) const = 0;

  // A faster path with the same results, for lanes without marks.
  virtual void fit_tile(TileFit& /*job*/) const {}
  [[nodiscard]] virtual bool fits_tiles() const { return false; }

  // A faster path for the censored lanes of a tile. It fits them all, and sets each status.
  virtual void fit_censored_tile(const double* /*tile*/, std::span<CensoredLane> /*jobs*/,
                                 Scratch& /*scratch*/) const {}
  [[nodiscard]] virtual bool fits_censored_tiles() const { return false; }

  // A faster path for tiles of uncensored samples in lots. It also sets each number of lots.
  virtual void fit_lot_tiles(std::span<TileFit> /*jobs*/) const {}
  [[nodiscard]] virtual bool fits_lot_tiles() const { return false; }

  // Finds now the constants that plain values might otherwise have to wait for.
  virtual void simulate_ahead() const {}

  // Makes room in `scratch`, so that `fit` allocates nothing on plain, sorted values.
  virtual void reserve(Scratch& /*scratch*/) const {}

  // Whether the plan reads only Wilks's order statistics, so that the rest may stay unsorted.
  [[nodiscard]] virtual bool reads_wilks_only() const { return false; }
};

using PlanPointer = std::unique_ptr<const Plan>;

// The one finite limit of a one-sided interval.
inline double& only_limit(Interval& interval, const Target& target) {
  return target.has_upper() ? interval.upper : interval.lower;
}

// Wilks's limits, which other methods also fall back to.
template <class Sample>
void set_order_statistics(const WilksRanks& ranks, Sample& sample, Interval& interval) {
  if (ranks.lower > 0) interval.lower = from_end(sample, false, ranks.lower);
  if (ranks.upper > 0) interval.upper = from_end(sample, true, ranks.upper);
  interval.achieved_confidence = ranks.confidence;
  if (!ranks.reaches) add_note(interval, Note::below_confidence);
}

}  // namespace caltol::detail
