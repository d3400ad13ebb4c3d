/// @file
/// A request that is prepared once, for loops that may neither allocate nor wait.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "caltol/interval.hpp"

namespace caltol {

/// The sample sizes from `least` to `most`.
struct SizeRange {
  std::size_t least;
  std::size_t most;
};

/// Fits sample after sample by the default method, with no allocation, lock or simulation. Its
/// results are those of `tolerance_interval`, notes included. One thread may use it at a time.
class Prepared {
 public:
  /// The widest range of sizes. Each size holds up to about 30 kB, or more if it is over 10,000.
  static constexpr std::size_t most_sizes = 10'000;

  /// Does all the slow work. The request is for plain values: it may be a prediction, but may have
  /// no transform, and may not be serial. It throws `std::invalid_argument` otherwise.
  Prepared(const Request& request, SizeRange sizes, const Pivotal& tails = {},
           const Controls& controls = {});
  Prepared(Prepared&&) noexcept;
  Prepared& operator=(Prepared&&) noexcept;
  ~Prepared();

  /// A sample that cannot be fitted has NaN limits and a `Status`. So has one with a NaN, unless
  /// the request omits those, and one with fewer values than were prepared for. Only a sample with
  /// more values than that throws.
  [[nodiscard]] Interval operator()(std::span<const double> x);

  /// The same for floats.
  template <Floats Values>
  [[nodiscard]] Interval operator()(const Values& x) {
    return fit_floats(x);
  }

 private:
  class State;

  Interval fit_floats(std::span<const float> x);

  std::unique_ptr<State> state_;
};

}  // namespace caltol
