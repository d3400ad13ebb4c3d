#include "math/bracket.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "math/roots.hpp"

namespace caltol::detail {
namespace {

using Counts = std::array<std::size_t, most_shapes>;

Counts count_misses(std::span<const Trial> trials, Counts misses) {
  for (const Trial& trial : trials) {
    for (unsigned rest = trial.missed; rest != 0; rest &= rest - 1) {
      ++misses[static_cast<std::size_t>(std::countr_zero(rest))];
    }
  }
  return misses;
}

unsigned shapes_over(const Counts& misses, double allowed) {
  unsigned shapes = 0;
  for (unsigned shape = 0; shape < misses.size(); ++shape) {
    if (static_cast<double>(misses[shape]) > allowed) shapes |= 1U << shape;
  }
  return shapes;
}

// After a rate has been judged, leaves open only what a rate inside the new bracket could change.
void keep_undecided(std::vector<Trial>& trials, unsigned short_shapes) {
  for (Trial& trial : trials) {
    const unsigned missed = trial.missed;
    trial.open &= static_cast<std::uint16_t>(short_shapes == 0 ? ~missed : missed & short_shapes);
  }
  std::erase_if(trials, [](const Trial& trial) { return trial.open == 0; });
}

// Returns a rate that is known to be too large, with `trials` narrowed to match; or infinity.
double screen(const BracketSearch& search, const Judge& judge, std::vector<Trial>& trials) {
  // The misses that the confidence allows among so many trials, plus z standard errors.
  const auto misses_at = [&](std::size_t count, double z) {
    const double mean = static_cast<double>(count) * (1 - search.confidence);
    return mean + z * std::sqrt(mean * search.confidence);
  };
  BracketSearch pilot = search;
  pilot.trials = search.trials / 32;
  pilot.confidence = 1 - misses_at(pilot.trials, 3) / static_cast<double>(pilot.trials);
  pilot.tolerance = 0.05;
  pilot.screen = false;
  const Bracketed rough = largest_rate(pilot, judge);
  if (!rough.path.converged) return infinity;

  const double rate = rough.rate * (1 + pilot.tolerance);
  std::vector<Trial> judged = trials;
  Counts misses{};
  unsigned binding = trials.front().open;
  for (std::size_t done = 0, stop = pilot.trials; done < judged.size() && binding != 0; stop *= 2) {
    const auto part = std::span(judged).subspan(done, std::min(stop, judged.size()) - done);
    for (Trial& trial : part) trial.open = static_cast<std::uint16_t>(binding);
    judge(rate, part);
    misses = count_misses(part, misses);
    done += part.size();
    binding &= shapes_over(misses, misses_at(done, -5));
  }
  binding &=
      shapes_over(misses, static_cast<double>(allowed_misses(search.trials, search.confidence)));
  if (binding == 0) return infinity;
  keep_undecided(judged, binding);
  trials = std::move(judged);
  return rate;
}

}  // namespace

std::vector<Trial> all_trials(std::size_t trials, std::size_t shapes) {
  std::vector<Trial> all(trials);
  const auto every_shape = static_cast<std::uint16_t>((1U << shapes) - 1);
  for (std::uint32_t i = 0; i < trials; ++i) all[i] = {i, every_shape, 0};
  return all;
}

Bracketed largest_rate(const BracketSearch& search, const Judge& judge) {
  std::vector<Trial> trials = all_trials(search.trials, search.shapes);
  const std::size_t allowed = allowed_misses(search.trials, search.confidence);
  Counts settled{};  // misses at the bottom of the bracket, which stay misses above it
  const double screened =
      search.screen && search.monotone ? screen(search, judge, trials) : infinity;
  Bracketed result;
  double too_large = infinity;
  double rate = search.start;
  while (rate >= search.start / search.reach && rate <= search.start * search.reach && rate > 0 &&
         rate < infinity) {
    if (rate >= screened) {
      too_large = rate;
    } else {
      judge(rate, trials);
      const Counts misses = count_misses(trials, settled);
      const unsigned short_shapes = shapes_over(misses, static_cast<double>(allowed));
      const double coverage = static_cast<double>(search.trials - std::ranges::max(misses)) /
                              static_cast<double>(search.trials);
      result.path.eta.push_back(rate);
      result.path.coverage.push_back(coverage);
      if (short_shapes == 0) {
        result.rate = rate;
        result.coverage = coverage;
        if (search.monotone) settled = misses;
      } else {
        too_large = rate;
      }
      if (search.monotone) keep_undecided(trials, short_shapes);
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
