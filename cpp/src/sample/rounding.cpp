#include "sample/rounding.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "math/roots.hpp"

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

// A run's cell is as wide as the least step between the distinct values near it.
bool spread_runs(std::vector<double>& sorted, bool stay_positive) {
  std::vector<double> distinct;
  std::unique_copy(sorted.begin(), sorted.end(), std::back_inserter(distinct));
  if (distinct.size() == sorted.size()) return false;
  std::size_t begin = 0;
  for (std::size_t run = 0; run < distinct.size(); ++run) {
    std::size_t end = begin;
    while (end < sorted.size() && sorted[end] == distinct[run]) ++end;
    double step = stay_positive ? std::abs(distinct[run]) : infinity;
    for (std::size_t i = run - std::min<std::size_t>(run, 3); i <= run + 2; ++i) {
      if (i + 1 < distinct.size()) step = std::min(step, distinct[i + 1] - distinct[i]);
    }
    const auto count = static_cast<double>(end - begin);
    for (std::size_t i = 0; begin < end; ++i)
      sorted[begin++] += step * ((static_cast<double>(i) + 0.5) / count - 0.5);
  }
  return true;
}

}  // namespace caltol::detail
