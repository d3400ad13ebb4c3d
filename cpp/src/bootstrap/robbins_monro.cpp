// The paper's stochastic approximation.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "bootstrap/calibrate.hpp"
#include "bootstrap/trials.hpp"
#include "math/random.hpp"

namespace caltol::detail {
namespace {

constexpr double bracket = 1e6;  // the rate stays within this factor of its start

// The verdict reads the last third of the path. The run has converged if the rate has stayed within
// a factor of 1.5 there, and the mean coverage is within three standard errors of the confidence.
void judge_path(Solution& solution, double confidence, std::size_t resamples, double floor) {
  const Calibration& path = solution.path;
  const std::size_t count =
      std::min(path.eta.size(), std::max<std::size_t>(3, path.eta.size() / 3));
  const auto rates = std::span(path.eta).last(count);
  const auto coverages = std::span(path.coverage).last(count);
  const double mean =
      std::accumulate(coverages.begin(), coverages.end(), 0.0) / static_cast<double>(count);
  const double error =
      std::sqrt(confidence * (1 - confidence) / static_cast<double>(count * resamples));
  const auto [low, high] = std::ranges::minmax(rates);
  solution.path.converged =
      count >= 3 && high < 1.5 * low && std::abs(mean - confidence) <= 3 * error;
  const bool still_falling = mean < confidence && solution.eta < 0.75 * path.eta.front();
  solution.drifting = !path.converged && (still_falling || std::ranges::min(path.eta) == floor);
}

}  // namespace

// The path ends with the final rate, whose coverage is estimated once more.
Solution calibrate(const RobbinsMonro& options, const Problem& problem) {
  const double confidence = problem.target.confidence;
  const double start =
      options.start ? *options.start : plug_in_rate(problem.sorted, problem.target);
  const double floor = start / bracket;
  if (!(floor > 0 && std::isfinite(start))) return {.status = Status::overflow};
  const double gain = options.start ? options.gain : options.gain * start;
  const BootstrapTrials trials(problem.sorted, problem.gibbs, problem.target,
                               QuantileMethod::linear);
  Solution solution{.eta = start};
  for (std::size_t step = 1;; ++step) {
    solution.coverage =
        trials.coverage(substream(problem.key, step), solution.eta, options.resamples);
    solution.path.eta.push_back(solution.eta);
    solution.path.coverage.push_back(solution.coverage);
    if (step > options.iterations) break;
    const double size = gain / std::pow(1 + static_cast<double>(step), options.decay);
    solution.eta =
        std::clamp(solution.eta + size * (solution.coverage - confidence), floor, start * bracket);
  }
  judge_path(solution, confidence, options.resamples, floor);
  if (solution.eta == floor) solution.status = Status::drifted_to_zero;
  return solution;
}

}  // namespace caltol::detail
