// A straight line through each lot's values, by least squares.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "math/roots.hpp"

namespace caltol::detail {

// Where a lot was seen.
struct LotSpan {
  [[nodiscard]] bool has_slope() const { return low < high; }

  // The variance of its line at x, over that of one value.
  [[nodiscard]] double leverage(double x) const {
    return 1 / count + (has_slope() ? (x - centre) * (x - centre) / squares : 0);
  }

  double count = 0;
  double centre = 0;   // the mean of its x
  double squares = 0;  // of its x about that
  double low = infinity;
  double high = -infinity;

  template <class Self, class Visitor>
  static void visit(Self& self, Visitor& visitor) {
    visitor(self.count, self.centre, self.squares, self.low, self.high);
  }
};

struct Line {
  double level = 0;  // at the lot's centre
  double slope = 0;  // 0 for a lot that was seen at one x

  template <class Self, class Visitor>
  static void visit(Self& self, Visitor& visitor) {
    visitor(self.level, self.slope);
  }
};

// It keeps references to each row's x and lot. Lots are numbered from 0, with none skipped.
class LotLines {
 public:
  LotLines(std::span<const double> x, std::span<const std::uint32_t> lots);

  [[nodiscard]] const std::vector<LotSpan>& spans() const { return spans_; }
  [[nodiscard]] std::size_t with_slope() const;

  // The degrees of freedom that the lines leave.
  [[nodiscard]] std::size_t freedom() const { return x_.size() - spans_.size() - with_slope(); }

  // Each lot's line. The values become their residuals.
  std::vector<Line> take_out(std::span<double> values) const;

 private:
  std::span<const double> x_;
  std::span<const std::uint32_t> lots_;
  std::vector<LotSpan> spans_;
};

// The least-squares slope of parallel lines.
double common_slope(std::span<const LotSpan> spans, std::span<const Line> lines);

}  // namespace caltol::detail
