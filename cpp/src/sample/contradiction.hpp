// Whether a sample speaks against its own limits.
#pragma once

#include <cstddef>

#include "caltol/interval.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

// A limit that was set on a grid stands for the values within this distance of it.
struct Slack {
  double lower = 0;
  double upper = 0;
  bool is_noisy = false;  // whether the values were seen to scatter about the grid's points
};

// A binomial test of the claim, for one sample size. Its level is 1% of the confidence, since
// limits of low confidence are meant to fall short.
class ContradictionTest {
 public:
  ContradictionTest() = default;
  ContradictionTest(const Target& target, std::size_t n);

  // Notes it if too many values lie outside the limits.
  template <class Sample>
  void apply(Sample& sample, Slack slack, Interval& interval) const {
    const std::size_t below = sample.count_beyond(interval.lower - slack.lower, false);
    const std::size_t above = sample.count_beyond(interval.upper + slack.upper, true);
    if (below > most_below_ || above > most_above_ || below + above > most_outside_) {
      note(below + above, interval);
    }
  }

 private:
  static void note(std::size_t outside, Interval& interval);

  std::size_t most_below_ = 0;  // the counts that the claim still explains
  std::size_t most_above_ = 0;
  std::size_t most_outside_ = 0;
};

}  // namespace caltol::detail
