// Samples on the scale of their logarithms, and their limits brought back from there.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "caltol/interval.hpp"
#include "caltol/request.hpp"
#include "caltol/samples.hpp"
#include "pivotal/ties.hpp"

namespace caltol::detail {

// The same request of the logarithms.
Request on_logarithms(const Request& request);

// For one thread. It reuses its memory.
class Logarithms {
 public:
  explicit Logarithms(const Request& request)
      : target_(request), log_support_(on_logarithms(request).support) {}

  // In place. A value that is not positive becomes minus infinity.
  void take(std::span<double> values) const;

  // The same on a copy, which lasts until the next call.
  Samples::View take(const Samples::View& view);

  // From the interval of a sample's logarithms to its own. `sorted` is those, or null.
  void restore(const Samples::View& view, const SortedLane* sorted, Interval& interval);

 private:
  [[nodiscard]] double back(double log) const;
  [[nodiscard]] double value_of(const Samples::View& view, double log) const;
  void snap_to_grid(const Samples::View& view, Interval& interval);

  Target target_;
  Support log_support_;
  std::vector<double> copy_;
  OrderedSample sample_;
  TiedEnd ties_;
  std::array<std::optional<EndWindow>, 2> windows_;  // for the last size, at each end
};

}  // namespace caltol::detail
