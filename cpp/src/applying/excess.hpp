// Whether more new values are outside limits than their claim allows. docs/applying.md has the
// test.
#pragma once

#include <cstddef>
#include <map>

#include "caltol/applying.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

// The sizes of the sample that limits were fitted to. They are equal for independent values.
struct FittedSize {
  std::size_t n;
  std::size_t effective_n;
};

// One thread's test. It keeps a reference to the target.
class ExcessTest {
 public:
  explicit ExcessTest(const Target& target) : target_(target) {}

  // Completes a tally that has its counts.
  void operator()(Tally& tally, FittedSize fitted);

 private:
  double depth_for(const FutureValues& future, std::size_t effective_n);

  const Target& target_;
  std::map<std::size_t, double> depths_;  // by the effective sample size
};

}  // namespace caltol::detail
