// Whether a sample speaks against its own limits.
#pragma once

#include <cstddef>

#include "driver/plan.hpp"

namespace caltol::detail {

// A binomial test of the claim, for one sample size. Its level is 1% of the confidence, since
// limits of low confidence are meant to fall short.
class ContradictionTest {
 public:
  ContradictionTest() = default;
  ContradictionTest(const Target& target, std::size_t n);

  // Notes it if too many values lie outside the limits.
  void apply(OrderedSample& sample, Slack slack, Interval& interval) const;

 private:
  std::size_t most_below_ = 0;  // the counts that the claim still explains
  std::size_t most_above_ = 0;
  std::size_t most_outside_ = 0;
};

}  // namespace caltol::detail
