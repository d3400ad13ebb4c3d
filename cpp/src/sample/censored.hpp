// A sample in which some values are only bounds, and its Kaplan-Meier estimate.
//
// Right-censoring is turned into its mirror image. So here a bound is always a detection limit, and
// the far end, which the bounds leave in view, is the upper one.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "caltol/interval.hpp"
#include "runtime/target.hpp"
#include "sample/marks.hpp"
#include "sample/wilks_ranks.hpp"

namespace caltol::detail {

class CensoredSample {
 public:
  // A step of the estimate: a detect or, last of all, the first bound under the detects.
  struct Knot {
    double value;
    double count;  // n times the estimated share at or above it
    double risk;   // the mean number of values below the gap that follows it
  };

  struct Bound {
    double value;
    std::size_t detects_above;
  };

  void assign(const MarkedValues& sorted, Censoring censoring);

  // From the far end in. A detect comes before a bound of the same value.
  [[nodiscard]] std::span<const Knot> knots() const { return {knots_.data(), knot_count_}; }
  [[nodiscard]] std::span<const Knot> detects() const {
    return knots().first(size() - bound_count_);
  }
  [[nodiscard]] std::span<const Bound> bounds() const { return {bounds_.data(), bound_count_}; }

  // Whether the bounds are all one value, under every detect.
  [[nodiscard]] bool has_one_limit() const {
    return bounds().front().detects_above == detects().size() &&
           bounds().front().value == bounds().back().value;
  }

  [[nodiscard]] std::size_t size() const { return sorted_.n; }
  [[nodiscard]] const MarkedValues& sorted() const { return sorted_; }
  [[nodiscard]] double sign() const { return sign_; }  // from these values to the data's own
  [[nodiscard]] bool far_is_upper() const { return sign_ > 0; }

  // Wilks's limit at a depth from one end, in the data's own sign. Each bound counts at its value
  // for the far end, and at infinity for the near one, whose limit may so be infinite.
  [[nodiscard]] double order_statistic(bool upper, std::size_t depth) const;

  // What the driver reads, in the data's own sign: the extreme detects, and the values that are
  // surely beyond a limit.
  [[nodiscard]] double min() const { return extreme(false); }
  [[nodiscard]] double max() const { return extreme(true); }
  [[nodiscard]] std::size_t count_beyond(double limit, bool upper) const;

 private:
  [[nodiscard]] double extreme(bool upper) const {
    if (upper == far_is_upper() && !detects().empty()) return sign_ * knots_[0].value;
    return sorted_.at(upper ? size() - 1 : 0);
  }

  MarkedValues sorted_{};
  double sign_ = 1;
  std::vector<Knot> knots_;
  std::vector<Bound> bounds_;
  std::size_t knot_count_ = 0;
  std::size_t bound_count_ = 0;
};

}  // namespace caltol::detail
