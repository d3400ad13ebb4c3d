#include "math/bracket.hpp"

#include <algorithm>
#include <array>

#include "math/roots.hpp"

namespace caltol::detail {
namespace {

using Counts = std::array<std::size_t, 8>;

Counts count_misses(std::span<const Trial> trials, Counts misses) {
  for (const Trial& trial : trials) {
    if (trial.missed == 0) continue;
    for (unsigned shape = 0; shape < misses.size(); ++shape) {
      misses[shape] += (static_cast<unsigned>(trial.missed) >> shape) & 1U;
    }
  }
  return misses;
}

}  // namespace

std::vector<Trial> all_trials(std::size_t trials, std::size_t shapes) {
  std::vector<Trial> all(trials);
  const auto every_shape = static_cast<std::uint8_t>((1U << shapes) - 1);
  for (std::uint32_t i = 0; i < trials; ++i) all[i] = {i, every_shape, 0};
  return all;
}

Bracketed largest_rate(const BracketSearch& search, const Judge& judge) {
  std::vector<Trial> trials = all_trials(search.trials, search.shapes);
  const std::size_t allowed = allowed_misses(search.trials, search.confidence);
  Counts settled{};  // misses at the bottom of the bracket, which stay misses above it
  Bracketed result;
  double too_large = infinity;
  double rate = search.start;
  while (rate >= search.start / search.reach && rate <= search.start * search.reach && rate > 0 &&
         rate < infinity) {
    judge(rate, trials);
    const Counts misses = count_misses(trials, settled);
    unsigned short_shapes = 0;
    for (unsigned shape = 0; shape < search.shapes; ++shape) {
      if (misses[shape] > allowed) short_shapes |= 1U << shape;
    }
    const double coverage = static_cast<double>(search.trials - std::ranges::max(misses)) /
                            static_cast<double>(search.trials);
    result.path.eta.push_back(rate);
    result.path.coverage.push_back(coverage);
    if (short_shapes == 0) {
      result.rate = rate;
      result.coverage = coverage;
    } else {
      too_large = rate;
    }
    if (search.monotone) {
      if (short_shapes == 0) settled = misses;
      for (Trial& trial : trials) {
        const unsigned missed = trial.missed;
        trial.open &=
            static_cast<std::uint8_t>(short_shapes == 0 ? ~missed : missed & short_shapes);
      }
      std::erase_if(trials, [](const Trial& trial) { return trial.open == 0; });
    }
    if (result.rate == 0) {
      rate /= search.factor;
    } else if (too_large == infinity) {
      rate *= search.factor;
    } else if (too_large / result.rate > 1 + search.tolerance) {
      rate = result.rate * std::sqrt(too_large / result.rate);
    } else {
      result.path.converged = true;
      break;
    }
  }
  return result;
}

}  // namespace caltol::detail
