// What the driver needs from a method.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "caltol/interval.hpp"
#include "driver/ordered_sample.hpp"
#include "driver/target.hpp"
#include "kernels/tile.hpp"

namespace caltol::detail {

// Memory that one thread reuses from sample to sample.
struct Scratch {
  Tile masses;
  std::vector<double> values;
};

// A limit that was set on a grid stands for the values within this distance of it.
struct Slack {
  double lower = 0;
  double upper = 0;
};

// One sample's inputs and outputs. Its values are finite and at least as many as the method needs.
struct Fit {
  OrderedSample& sample;
  std::uint64_t stream;
  Interval& interval;
  Calibration* calibration;  // may be null
  Scratch& scratch;
  Slack& slack;
};

// A method, prepared for one target and one sample size. Threads share it.
class Plan {
 public:
  Plan() = default;
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;
  virtual ~Plan() = default;

  // Sets the finite limits; the driver opens the other side and applies the support.
  [[nodiscard]] virtual Status fit(const Fit& job) const = 0;

  // A faster path for a sorted tile. Returns a bit for each lane that it has fitted; the others
  // go through fit. A null interval marks a lane to leave alone.
  [[nodiscard]] virtual unsigned fit_tile(const double* /*tile*/,
                                          const std::array<Interval*, lanes>& /*intervals*/,
                                          Scratch& /*scratch*/) const {
    return 0;
  }
};

using PlanPointer = std::unique_ptr<const Plan>;

inline void add_note(Interval& interval, Note note) {
  interval.notes |= static_cast<std::uint16_t>(note);
}

// The one finite limit of a one-sided interval.
inline double& only_limit(Interval& interval, const Target& target) {
  return target.has_upper() ? interval.upper : interval.lower;
}

// The order statistic `depth` places in from one end; depth 1 is the extreme.
inline double from_end(OrderedSample& sample, bool upper, std::size_t depth) {
  return sample.at(upper ? sample.size() - depth : depth - 1);
}

// Plans keep references to their options and target.
PlanPointer make_plan(const Pivotal& options, const Target& target, std::size_t n);
PlanPointer make_plan(const Gibbs& options, const Target& target, std::size_t n);
PlanPointer make_plan(const Wilks& options, const Target& target, std::size_t n);
PlanPointer make_plan(const YoungMathew& options, const Target& target, std::size_t n);
PlanPointer make_plan(const BqrAl& options, const Target& target, std::size_t n);
PlanPointer make_plan(const ExtAl& options, const Target& target, std::size_t n);
PlanPointer make_plan(const NormalTheory& options, const Target& target, std::size_t n);
PlanPointer make_plan(const HansonKoopmans& options, const Target& target, std::size_t n);

}  // namespace caltol::detail
