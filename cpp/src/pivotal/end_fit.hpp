// One end's limit for samples side by side: a tile, or one sample as its only lane.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "caltol/interval.hpp"
#include "pivotal/end.hpp"
#include "pivotal/tied_limit.hpp"
#include "pivotal/ties.hpp"
#include "sample/contradiction.hpp"
#include "sample/ordered_sample.hpp"
#include "sample/wilks_ranks.hpp"

namespace caltol::detail {

// What one thread reuses.
struct EndMemory {
  // For one sample of up to n values.
  void reserve(std::size_t n);

  Tile posterior;
  Tile spread;
  Tile runs;
  std::array<std::array<TiedEnd, lanes>, 2> ties;  // for the lower end and the upper
  OrderedSample lane;
  EndKnots wider;  // for a sample whose posterior leaks past the usual knots
};

struct Lanes {
  unsigned wanted;  // a bit for each
  std::span<Interval* const> intervals;
  std::span<Slack> slack;
  const double* tile;                   // null for one sample
  OrderedSample& sample;                // that sample, or memory for a lane of the tile
  std::span<const double> boosts = {};  // on lambda, for each lane; or none
  // For a tile in which a detection limit stands for each lane's other values: how many are seen.
  // A lane whose ties might be read differently for that has no scale.
  std::span<const std::size_t> seen = {};
  double known_step = 0;  // see TiedEnd::read
};

// The lanes, a bit each, in which an end could not be fitted.
struct EndOutcome {
  unsigned no_scale = 0;
  unsigned leaks = 0;  // the posterior has mass where the knots stop short of the sample's ends
};

class EndFit {
 public:
  EndFit(const Target& target, std::size_t n, bool upper, double lambda, const WilksRanks& wilks);

  // Sets this end of each wanted interval. For one sample, it takes in knots until none leaks.
  EndOutcome operator()(const Lanes& samples, EndMemory& memory) const;

  // After a fit of one sample that had ties: the grid point that an observed value stands for.
  [[nodiscard]] double tidy(double value, const EndMemory& memory) const;

  [[nodiscard]] const EndWindow& window() const { return window_; }

 private:
  class Pass;

  [[nodiscard]] Depths depths_within(double reach) const;

  const Kernels& kernels_ = kernels();
  EndWindow window_;
  double lambda_;
  WilksEnd wilks_;
  double sign_;
  double reach_;
  EndKnots knots_;
};

}  // namespace caltol::detail
