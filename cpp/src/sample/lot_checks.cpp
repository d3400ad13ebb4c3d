#include "sample/lot_checks.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <vector>

#include "caltol/interval.hpp"
#include "math/binomial.hpp"
#include "runtime/parallel.hpp"
#include "sample/ranking.hpp"

namespace caltol::detail {
namespace {

// Each lot's entries, in increasing order.
template <class Entry>
std::vector<std::vector<Entry>> sorted_by_lot(std::span<const Entry> entries,
                                              std::span<const std::uint32_t> lots) {
  std::map<std::uint32_t, std::vector<Entry>> by_lot;
  for (std::size_t i = 0; i < entries.size(); ++i) by_lot[lots[i]].push_back(entries[i]);
  std::vector<std::vector<Entry>> parts;
  for (auto& [lot, part] : by_lot) {
    std::ranges::sort(part);
    parts.push_back(std::move(part));
  }
  return parts;
}

// Equation 4 of the paper. `inverse_sizes` is the sum of 1 over each lot's size.
double distance_variance(std::size_t values, double k, double inverse_sizes) {
  const auto n = static_cast<double>(values);
  double h = 0;
  for (std::size_t i = 1; i < values; ++i) h += 1 / static_cast<double>(i);
  double g = 0;
  double beyond = h;
  for (std::size_t i = 1; i + 1 < values; ++i) {
    beyond -= 1 / static_cast<double>(i);
    g += beyond / (n - static_cast<double>(i));
  }
  const double cubic = (4 * g - 6) * (k - 1) + (10 - 6 * g) * inverse_sizes;
  const double square =
      (2 * g - 4) * k * k + 8 * h * k + (2 * g - 14 * h - 4) * inverse_sizes - 8 * h + 4 * g - 6;
  const double linear =
      (6 * h + 2 * g - 2) * k * k + (4 * h - 4 * g + 6) * k + (2 * h - 6) * inverse_sizes + 4 * h;
  const double constant = (2 * h + 6) * k * k - 4 * h * k;
  return (((cubic * n + square) * n + linear) * n + constant) / ((n - 1) * (n - 2) * (n - 3));
}

}  // namespace

// Equation 7 of the paper.
LotsDistance lots_distance(std::span<const double> values, std::span<const std::uint32_t> lots) {
  const Ranking ranking(values);
  const auto parts = sorted_by_lot<std::size_t>(ranking.levels, lots);
  const auto n = static_cast<double>(values.size());
  double statistic = 0;
  double inverse_sizes = 0;
  for (const std::vector<std::size_t>& levels : parts) {
    checkpoint();
    const auto size = static_cast<double>(levels.size());
    inverse_sizes += 1 / size;
    double all_below = 0;
    std::size_t next = 0;  // the lot's first value at or above the level
    for (std::size_t level = 0; level < ranking.counts.size(); ++level) {
      const std::size_t own_below = next;
      while (next < levels.size() && levels[next] == level) ++next;
      const double tied = ranking.counts[level];
      const double all = all_below + tied / 2;
      const double gap = n * static_cast<double>(own_below + next) / 2 - size * all;
      statistic += tied / (n * size) * gap * gap / (all * (n - all) - n * tied / 4);
      all_below += tied;
    }
  }
  return {statistic * (n - 1) / n,
          distance_variance(values.size(), static_cast<double>(parts.size()), inverse_sizes)};
}

SpreadTest lots_spread(std::span<const double> values, std::span<const std::uint32_t> lots) {
  auto parts = sorted_by_lot(values, lots);
  const auto n = static_cast<double>(values.size());
  std::vector<double> means;
  double overall = 0;
  for (std::vector<double>& part : parts) {
    const double median = (part[(part.size() - 1) / 2] + part[part.size() / 2]) / 2;
    for (double& value : part) value = std::abs(value - median);
    const double sum = std::accumulate(part.begin(), part.end(), 0.0);
    means.push_back(sum / static_cast<double>(part.size()));
    overall += sum / n;
  }
  double between = 0;
  double within = 0;
  for (std::size_t lot = 0; lot < parts.size(); ++lot) {
    between +=
        static_cast<double>(parts[lot].size()) * (means[lot] - overall) * (means[lot] - overall);
    for (const double distance : parts[lot])
      within += (distance - means[lot]) * (distance - means[lot]);
  }
  if (!(within > 0) || parts.size() < 2) return {Interval::none, Interval::none};
  const auto k = static_cast<double>(parts.size());
  return {between / (k - 1) / (within / (n - k)),
          incomplete_beta((n - k) / 2, (k - 1) / 2, within / (within + between))};
}

}  // namespace caltol::detail
