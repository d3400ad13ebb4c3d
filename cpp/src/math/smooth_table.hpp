// A smooth function that is read many times, as a polynomial on each of many even cells.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

namespace caltol::detail {

// Each cell's quintic passes through the six nearest points. Its error is 0.005 step^6 times the
// sixth derivative.
class SmoothTable {
 public:
  // The function is read at low + i step, from two steps under `low` to three or four over `high`.
  SmoothTable(const std::function<double(double)>& function, double low, double high, double step);

  // Beyond an end, and for NaN, it is the value at an end.
  [[nodiscard]] double operator()(double x) const {
    double place = (x - low_) * inverse_step_;
    place = place > 0 ? place : 0;
    place = place < last_ ? place : last_;
    const auto cell = static_cast<int>(place);
    const double t = place - cell;
    const double t2 = t * t;
    const Quintic& c = cells_[static_cast<std::size_t>(cell)];
    return (c[0] + t * c[1]) + t2 * ((c[2] + t * c[3]) + t2 * (c[4] + t * c[5]));
  }

 private:
  using Quintic = std::array<double, 6>;

  double low_;
  double inverse_step_;
  double last_;
  std::vector<Quintic> cells_;
};

}  // namespace caltol::detail
