#include "mcmc/chain.hpp"

#include <algorithm>

#include "math/quantile.hpp"
#include "sample/moments.hpp"
#include "sample/sorting.hpp"

namespace caltol::detail {

double effective_sample_size(std::span<const double> draws) {
  const auto [low, high] = std::ranges::minmax(draws);
  if (!(low < high)) return 1;
  const Moments found = moments(draws, low, high);
  const std::size_t size = draws.size();
  const auto correlation = [&](std::size_t lag) {
    checkpoint();
    double sum = 0;
    for (std::size_t i = lag; i < size; ++i) {
      sum += (draws[i] - found.mean) / found.sd * ((draws[i - lag] - found.mean) / found.sd);
    }
    return sum / static_cast<double>(size - 1);
  };
  double time = -1;
  for (std::size_t lag = 0; lag + 1 < std::min<std::size_t>(size, 10'000); lag += 2) {
    const double pair = correlation(lag) + correlation(lag + 1);
    if (!(pair > 0)) break;
    time += 2 * pair;
  }
  return static_cast<double>(size) / std::max(time, 1.0);
}

double quantile_of_draws(std::span<double> draws, double level) {
  if (!std::ranges::all_of(draws, [](double draw) { return std::isfinite(draw); }))
    return std::nan("");
  const auto rank = static_cast<std::size_t>(level * static_cast<double>(draws.size() - 1));
  sort_ranks(draws, rank, std::min(draws.size(), rank + 3));
  return sample_quantile(draws, level);
}

}  // namespace caltol::detail
