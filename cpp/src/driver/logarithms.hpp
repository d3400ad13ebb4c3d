// Any method on the logarithms of the values.
#pragma once

#include <cstddef>
#include <span>

#include "caltol/interval.hpp"
#include "driver/copied_samples.hpp"

namespace caltol::detail {

class Logarithms {
 public:
  // It keeps references to both.
  Logarithms(const Samples& samples, const Request& request);

  [[nodiscard]] Samples samples() const { return logs_.samples(); }
  [[nodiscard]] Request request() const;

  // Returns the limits to the data's unit. One that is a value's logarithm becomes that very value.
  BatchSummary restore(std::span<Interval> intervals) const;

 private:
  void restore(std::size_t index, Interval& interval) const;
  void snap_to_grid(std::size_t index, Interval& interval) const;

  const Samples& samples_;
  const Request& request_;
  CopiedSamples logs_;
};

}  // namespace caltol::detail
