#include "pivotal/lambda.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <mutex>
#include <tuple>
#include <utility>

#include "driver/parallel.hpp"
#include "pivotal/bounded_cache.hpp"

namespace caltol::detail {
namespace {

using Key = std::tuple<std::size_t, double, double, double, Coverage, TailWeight>;

BoundedCache<Key, Lambda>& cache() {
  // Never destroyed: a detached thread may still use it while the process exits.
  static auto* const lambdas = new BoundedCache<Key, Lambda>(lambda_cache_capacity);
  return *lambdas;
}

// The lock is not held while simulating. Two threads may then both simulate, and they agree.
Lambda cached(const Target& target, TailWeight tails, std::size_t n) {
  const Key key{n, target.below, target.above, target.confidence, target.coverage, tails};
  {
    const std::scoped_lock lock(cache_mutex());
    if (const Lambda* known = cache().find(key)) return *known;
  }
  const Lambda lambda = simulate_lambda(target, tails, n);
  const std::scoped_lock lock(cache_mutex());
  cache().insert(key, lambda);
  return lambda;
}

// The number of values expected in the thinnest part that the limits cut off.
double thinnest(const Target& target, std::size_t n) {
  return static_cast<double>(n) *
         std::min({target.has_lower() ? target.below : 1.0, target.above, target.content});
}

// The distance between simulated sizes near n. Lambda wavers with the fraction of n * tail while
// few values lie in a tail, and is nearly constant once many do.
std::size_t node_spacing(const Target& target, std::size_t n) {
  if (n <= 32) return 1;
  const std::size_t octave = std::bit_floor(n);
  const double count = thinnest(target, octave);
  const std::size_t nodes_in_octave = count >= 16 ? 1 : count >= 6 ? 4 : n < 64 ? 16 : 8;
  return std::max<std::size_t>(1, octave / nodes_in_octave);
}

}  // namespace

Lambda pivotal_lambda(const Target& target, TailWeight tails, std::size_t n) {
  // The reference shapes include their mirror images, so a mirrored request has the same lambda.
  Target turned = target;
  if (turned.below > turned.above) std::swap(turned.below, turned.above);
  const std::size_t spacing = node_spacing(turned, n);
  const std::size_t node = n / spacing * spacing;
  const Lambda below = cached(turned, tails, node);
  if (node == n || thinnest(turned, node) >= 256) return below;
  const Lambda above = cached(turned, tails, node + spacing);
  // Between a size that no lambda suits, or that every one does, there is nothing to interpolate.
  if (!(below.value < 4 * above.value && above.value < 4 * below.value))
    return cached(turned, tails, n);
  const auto log_ratio = [&](std::size_t size) {
    return std::log(static_cast<double>(size) / static_cast<double>(node));
  };
  const double share = log_ratio(n) / log_ratio(node + spacing);
  return {below.value * std::pow(above.value / below.value, share),
          std::min(below.coverage, above.coverage)};
}

std::size_t lambda_cache_size() {
  const std::scoped_lock lock(cache_mutex());
  return cache().size();
}

void clear_lambda_cache() {
  const std::scoped_lock lock(cache_mutex());
  cache().clear();
}

}  // namespace caltol::detail
