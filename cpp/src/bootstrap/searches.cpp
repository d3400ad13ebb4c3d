// Calibration on one fixed set of resamples: by bracketing, or over a grid.
#include <algorithm>
#include <cmath>
#include <utility>

#include "bootstrap/calibrate.hpp"
#include "bootstrap/trials.hpp"

namespace caltol::detail {

// The search starts above the likely root, where a pass decides most resamples for good.
Solution calibrate(const Bootstrap& options, const Problem& problem) {
  const Target& target = problem.target;
  const double start = 4 * plug_in_rate(problem.sorted, target);
  if (!(start > 0 && std::isfinite(start))) return {.status = Status::overflow};
  const BootstrapTrials trials(problem.sorted, problem.gibbs, target, options.quantile_method);
  const bool flat = std::holds_alternative<FlatPrior>(problem.gibbs.prior) &&
                    std::holds_alternative<FlatPrior>(problem.gibbs.upper_prior);
  Bracketed found = largest_rate(
      {.trials = options.resamples,
       .shapes = 1,
       .confidence = target.confidence,
       .start = start,
       .factor = 4,
       .reach = 1e9,
       .tolerance = 1e-4,
       .monotone =
           flat && target.confidence >= 0.75 && (target.two_sided() || target.content >= 0.5)},
      [&](double eta, std::span<Trial> open) { trials.judge(problem.key, eta, open); });
  const bool every_rate = found.rate > 0 && !found.path.converged;
  return {found.rate > 0 ? Status::ok : Status::no_rate,
          found.rate,
          found.coverage,
          std::move(found.path),
          false,
          every_rate};
}

Solution calibrate(const GridSearch& options, const Problem& problem) {
  const BootstrapTrials trials(problem.sorted, problem.gibbs, problem.target,
                               QuantileMethod::linear);
  const auto resamples = static_cast<double>(options.resamples);
  const double enough = (resamples - static_cast<double>(allowed_misses(
                                         options.resamples, problem.target.confidence))) /
                        resamples;
  Solution solution;
  for (const double eta : options.etas) {
    const double coverage = trials.coverage(problem.key, eta, options.resamples);
    solution.path.eta.push_back(eta);
    solution.path.coverage.push_back(coverage);
    if (coverage >= enough && eta > solution.eta) {
      solution.eta = eta;
      solution.coverage = coverage;
    }
  }
  if (solution.eta == 0) solution.status = Status::no_rate;
  solution.every_rate = solution.eta == std::ranges::max(options.etas);
  solution.path.converged = solution.status == Status::ok && !solution.every_rate;
  return solution;
}

}  // namespace caltol::detail
