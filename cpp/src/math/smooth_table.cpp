#include "math/smooth_table.hpp"

namespace caltol::detail {

SmoothTable::SmoothTable(const std::function<double(double)>& function, double low, double high,
                         double step)
    : low_(low),
      inverse_step_(1 / step),
      last_((high - low) / step),
      cells_(static_cast<std::size_t>(last_) + 1) {
  std::vector<double> values(cells_.size() + 5);
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = function(low + (static_cast<double>(i) - 2) * step);
  for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
    // The quartic through the points -2 to 2, by its central differences; and a multiple of
    // t (t^2 - 1) (t^2 - 4), which vanishes at them, to reach the point 3.
    const double* const y = &values[cell + 2];
    const double first = (y[1] - y[-1]) / 2;
    const double second = y[1] - 2 * y[0] + y[-1];
    const double third = (y[2] - y[-2]) / 2 - 2 * first;
    const double fourth = y[2] - 2 * y[0] + y[-2] - 4 * second;
    const double fifth = (y[3] - y[-2] - 5 * (y[2] - y[-1]) + 10 * (y[1] - y[0])) / 120;
    cells_[cell] = {y[0],
                    first - third / 6 + 4 * fifth,
                    second / 2 - fourth / 24,
                    third / 6 - 5 * fifth,
                    fourth / 24,
                    fifth};
  }
}

}  // namespace caltol::detail
