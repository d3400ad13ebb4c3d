#include "models/rounding.hpp"

#include <algorithm>
#include <cmath>

namespace caltol::detail {

// If most values recur, the step is the usual gap between those that do, which allows for a few off
// the grid. Otherwise it is the largest that divides every gap.
double recorded_step(std::vector<double> values) {
  std::ranges::sort(values);
  const double noise = 1e-9 * (values.back() - values.front());
  std::vector<double> gaps;
  std::vector<double> recurring;
  for (std::size_t i = 1; i < values.size(); ++i) {
    if (values[i] - values[i - 1] > noise) {
      gaps.push_back(values[i] - values[i - 1]);
    } else if (recurring.empty() || values[i] - recurring.back() > noise) {
      recurring.push_back(values[i]);
    }
  }
  if (gaps.empty()) return 0;
  std::ranges::sort(gaps);
  if (2 * gaps.size() < values.size() && recurring.size() > 2) {
    for (std::size_t i = 1; i < recurring.size(); ++i)
      recurring[i - 1] = recurring[i] - recurring[i - 1];
    recurring.pop_back();
    std::ranges::sort(recurring);
    return std::min(recurring[(recurring.size() - 1) / 2], gaps[gaps.size() / 2]);
  }
  if (gaps.size() < 5 && 2 * gaps.size() >= values.size()) return 0;  // they might divide by chance
  for (int parts = 1; parts <= 10; ++parts) {
    const double step = gaps.front() / parts;
    const auto is_multiple = [&](double gap) {
      return std::abs(std::remainder(gap, step)) < 2e-3 * step;
    };
    if (std::ranges::all_of(gaps, is_multiple)) return step;
  }
  return 0;
}

}  // namespace caltol::detail
