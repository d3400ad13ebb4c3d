#include "pivotal/censored_factor.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>
#include <vector>

#include "math/censored_normal.hpp"
#include "math/normal.hpp"
#include "math/normal_factor.hpp"
#include "math/random.hpp"
#include "math/roots.hpp"
#include "pivotal/shapes.hpp"
#include "runtime/shared_cache.hpp"
#include "sample/exact_factor.hpp"
#include "sample/sorting.hpp"

namespace caltol::detail {
namespace {

// The fit to a standard normal sample, censored at the limit above which `expected` values are
// expected. It is drawn until it is one that the factor would be used on.
NormalFit simulated_fit(const Shape& normal, std::size_t size, std::size_t expected,
                        Random random) {
  const auto n = static_cast<double>(size);
  const double share = std::min(static_cast<double>(expected), n - 0.5) / n;
  const auto above = [&](double tail) {
    return normal.quantile(Shape::place(std::log(1 / tail - 1)));
  };
  double detects = 0;
  while (detects < least_calibrated_detects || detects == n) detects = random.binomial(n, share);
  Measured measured{0, 0, 0};
  while (measured.count < detects) {
    const double change = above(share * random.uniform()) - measured.mean;
    measured.count += 1;
    measured.mean += change / measured.count;
    measured.squares += change * change * (1 - 1 / measured.count);
  }
  const Below hidden{above(share), n - detects};
  return censored_normal_fit(measured, {&hidden, 1}).value_or(NormalFit{0, 1});
}

// The factor at which the mean chance of failing, over the simulated fits, is the stated one.
double simulate_prediction(const Target& target, const FutureValues& future, std::size_t size,
                           std::size_t detects) {
  const double risk = 1 - target.confidence;
  std::vector<NormalFit> fits(static_cast<std::size_t>(std::clamp(256 / risk, 0x1p12, 0x1p16)));
  parallel_for(fits.size(), 512, [&] {
    return [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i)
        fits[i] = simulated_fit(normal_shape(), size, detects, Random(substream(1, i)));
    };
  });
  // The search is on the factor's asinh, which spans both signs and many sizes.
  const auto spare = [&](double position) {
    checkpoint();
    double failures = 0;
    for (const NormalFit fit : fits) {
      const double mean = target.has_upper() ? fit.mean : -fit.mean;
      failures +=
          future.failure(normal_outside(mean, std::sinh(position) * fit.sd, target.two_sided()));
    }
    return std::log(risk / std::max(failures / static_cast<double>(fits.size()), 1e-300));
  };
  return std::sinh(root_near(spare, std::asinh(limiting_factor(target)), 0.3, 1e-4));
}

double simulate(const Target& target, std::size_t size, std::size_t detects) {
  if (target.future) return simulate_prediction(target, *target.future, size, detects);
  const double confidence = target.confidence;
  const double thinner = std::min(confidence, 1 - confidence);
  std::vector<double> needed(static_cast<std::size_t>(std::clamp(256 / thinner, 0x1p14, 0x1p23)));
  const Shape& normal = normal_shape();
  const double z = limiting_factor(target);
  const auto factor_needed = [&](NormalFit fit) {
    if (!target.two_sided()) return (z + (target.has_upper() ? -fit.mean : fit.mean)) / fit.sd;
    if (target.coverage == Coverage::quantile) return (z + std::abs(fit.mean)) / fit.sd;
    return half_width(std::abs(fit.mean), target.content, z) / fit.sd;
  };
  parallel_for(needed.size(), 512, [&] {
    return [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        needed[i] = factor_needed(simulated_fit(normal, size, detects, Random(substream(1, i))));
      }
    };
  });
  // Aiming one standard error high puts most of the simulation's error on the safe side.
  const auto trials = static_cast<double>(needed.size());
  const double place = trials * confidence + std::sqrt(trials * confidence * (1 - confidence));
  const std::size_t rank = std::min(static_cast<std::size_t>(place), needed.size() - 1);
  sort_ranks(needed, rank, rank + 1);
  return needed[rank];
}

double cached(const Target& target, std::size_t size, std::size_t detects) {
  std::tuple key{size,
                 detects,
                 target.below,
                 target.above,
                 target.confidence,
                 target.coverage,
                 target.future_key()};
  return SharedCache<decltype(key), double>::get(key,
                                                 [&] { return simulate(target, size, detects); });
}

// For so many expected detects. Above 16, a few sizes are simulated. The factor is interpolated in
// the share that is seen, and its excess over the normal score shrinks as one over the root of the
// size, which errs outward.
double factor_for(const Target& target, std::size_t size, std::size_t detects) {
  if (detects <= 16 && size <= 32) return cached(target, size, detects);
  const std::size_t fewer =
      detects <= 16 ? detects : std::min<std::size_t>(std::bit_floor(detects), 128);
  const double shrink = static_cast<double>(fewer) / static_cast<double>(detects);
  const double hidden = static_cast<double>(size - detects) * shrink;
  // The counts 0, 1, 2, 3, 4, 6, 8, 12 and so on.
  const auto whole = static_cast<std::size_t>(hidden);
  const std::size_t spacing = std::max<std::size_t>(1, std::bit_floor(whole) / 2);
  const std::size_t below = whole / spacing * spacing;
  const double share = (hidden - static_cast<double>(below)) / static_cast<double>(spacing);
  double factor = cached(target, fewer + below, fewer);
  if (share > 0) factor = std::lerp(factor, cached(target, fewer + below + spacing, fewer), share);
  const double z = limiting_factor(target);
  return z + (factor - z) * std::sqrt(shrink);
}

}  // namespace

// The factor depends on the share of the population that is above the limit. That is not known, and
// its estimate errs just when the limit does. So this is the largest factor at the estimate and at
// Wilson's bounds on it. The far end falls short when the detects are few, so it goes only halfway
// to the lower bound.
EndFactors censored_factors(const Target& target, std::size_t size, std::size_t detects) {
  size = std::max(size, detects + 1);
  const auto n = static_cast<double>(size);
  const auto seen = static_cast<double>(detects);
  const auto bound = [&](double z) {
    return n * (seen + z * z / 2 - z * std::sqrt(seen * (n - seen) / n + z * z / 4)) / (n + z * z);
  };
  const auto at = [&](double expected) {
    return factor_for(target, size, static_cast<std::size_t>(std::clamp(expected, 1.0, n)));
  };
  const double z = std::max(0.0, normal_quantile(target.confidence));
  const double least = std::max(at(seen), at(bound(-z) + 0.5));
  return {target.has_upper() ? std::max(least, at(bound(z / 2) + 0.5)) : 0,
          target.has_lower() ? std::max(least, at(bound(z))) : 0};
}

}  // namespace caltol::detail
