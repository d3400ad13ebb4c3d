// One end of a pivotal interval: its local scale, and its posterior limit.
//
// Depths count from that end, 1 being the extreme, and gap j lies between depths j and j + 1. The
// lower end is the upper end of the negated sample.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/tile.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

// The posterior probability inside each limit: the confidence, or its root for two sides.
double end_level(const Target& target);

// What lambda tends to in large samples: 1, unless two ends share the content.
double asymptotic_lambda(const Target& target);

// The scale is a weighted mean of gap j times j (n - j) / n, and estimates tau (1 - tau) / f(Q).
// The weights are a triangle over the depths, which moves continuously with the request.
class EndWindow {
 public:
  // Censoring may leave only the first `seen` gaps, and then cuts the window there.
  EndWindow(const Target& target, std::size_t n, bool upper, std::size_t seen = SIZE_MAX);

  [[nodiscard]] double peak() const { return peak_; }
  [[nodiscard]] double weight(double depth) const;
  // The share of the weight that lies between two depths.
  [[nodiscard]] double share(std::size_t outer, std::size_t inner) const {
    const auto before = [&](std::size_t depth) {
      return shares_[std::min(std::max(depth, first_gap), last_gap + 1) - first_gap];
    };
    return before(inner) - before(outer);
  }

  // For knots that are the whole sample.
  [[nodiscard]] TieWindow by_knot() const { return {n, first_gap - 1, last_gap, shares_.data()}; }

  bool upper;
  std::size_t n;
  double expected;  // the number of values expected beyond the quantile
  double spread;    // the posterior's standard deviation in depths, for a smooth sample
  double level;
  std::size_t first_gap;  // those with weight
  std::size_t last_gap;
  bool is_cut;

 private:
  double outer_foot_;
  double peak_;
  double inner_foot_;
  std::vector<double> shares_;  // of the gaps before first_gap + i
};

// Consecutive knots, from a depth on.
struct Depths {
  std::size_t first;
  std::size_t count;
};

// The depths first, first + stride, ... as knots. They must span the window's gaps. With a stride
// above 1, a piece stands for that many gaps, at their mean rate.
class EndKnots {
 public:
  EndKnots() = default;
  EndKnots(const EndWindow& window, std::size_t first_depth, std::size_t knots,
           std::size_t step = 1) {
    assign(window, {first_depth, knots}, step);
  }

  // These two reuse its memory.
  void assign(const EndWindow& window, Depths depths, std::size_t step = 1);
  void reserve(std::size_t knots);

  [[nodiscard]] EndGeometry geometry() const;
  [[nodiscard]] double depth(std::size_t knot) const {
    return static_cast<double>(first + knot * stride);
  }

  std::size_t first = 0;
  std::size_t count = 0;
  std::size_t stride = 1;

 private:
  EndGeometry geometry_{};
  std::vector<double> rates_;
  std::vector<double> inverse_rates_;
  std::vector<double> weights_;
};

}  // namespace caltol::detail
