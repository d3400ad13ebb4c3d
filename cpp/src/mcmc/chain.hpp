// A Markov chain that updates one coordinate at a time, and what is read from its draws.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <span>

#include "caltol/sampling.hpp"
#include "mcmc/updates.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {

// The widths adapt during burn-in only, so the kept draws come from a fixed kernel. A slice aims
// at three times its mean move, and a random walk at accepting 44% of its steps.
template <std::size_t Size, class LogDensity, class Keep>
void run_chain(const LogDensity& log_density, std::array<double, Size> state,
               std::array<double, Size> widths, Sampler sampler, const ChainOptions& options,
               Random& random, const Keep& keep) {
  double current = log_density(state);
  for (std::size_t step = 0; step < options.burn_in + options.draws; ++step) {
    if (step % 64 == 0) checkpoint();
    const bool adapt = step < options.burn_in;
    const double gain = 1 / (5 + static_cast<double>(step) / 8);
    for (std::size_t i = 0; i < Size; ++i) {
      const auto along = [&](double value) {
        std::array<double, Size> point = state;
        point[i] = value;
        return log_density(point);
      };
      const double before = state[i];
      if (sampler == Sampler::slice) {
        slice_update(along, state[i], current, widths[i], random);
        if (adapt) widths[i] += gain * (3 * std::abs(state[i] - before) - widths[i]);
      } else {
        const bool moved = metropolis_update(along, state[i], current, widths[i], random);
        if (adapt) widths[i] *= std::exp(gain * (moved ? 0.56 : -0.44));
      }
    }
    if (!adapt) keep(state);
  }
}

// By Geyer's (1992) initial positive sequence of autocorrelations; at most the number of draws.
double effective_sample_size(std::span<const double> draws);

// NumPy's linear quantile. It reorders the draws.
double quantile_of_draws(std::span<double> draws, double level);

}  // namespace caltol::detail
