#include "pivotal/lambda.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <set>
#include <utility>
#include <vector>

#include "runtime/parallel.hpp"

namespace caltol::detail {
namespace {

ConstantKey key_of(const Target& target, const Family& tails, std::size_t n) {
  return {ConstantRow::of(Constant::lambda, target, tails), n};
}

Lambda at_node(const Target& target, const Family& tails, std::size_t n) {
  const auto simulate = [&] { return simulate_lambda(target, tails, n, n); };
  return lambda_from(constant_for(key_of(target, tails, n), std::cref(simulate)), target);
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

// The simulated sizes from which n takes its lambda; they may be the same.
std::pair<std::size_t, std::size_t> nodes_around(const Target& target, std::size_t n) {
  const std::size_t spacing = node_spacing(target, n);
  const std::size_t node = n / spacing * spacing;
  return {node, node == n || thinnest(target, node) >= 256 ? node : node + spacing};
}

}  // namespace

void prepare_lambdas(const Target& target, const Family& given,
                     std::span<const std::size_t> sizes) {
  const Family tails = given.mirrored(target.below > target.above);
  const Target turned = target.turned_up();
  std::set<std::size_t, std::greater<>> nodes;
  for (const std::size_t n : sizes) {
    const auto [below, above] = nodes_around(turned, n);
    nodes.insert({below, above});
  }
  std::vector<std::size_t> missing;
  for (const std::size_t node : nodes) {
    if (!known_constant(key_of(turned, tails, node))) missing.push_back(node);
  }
  if (missing.size() < 2 * available_threads()) {  // each then gets all the threads
    for (const std::size_t node : missing) at_node(turned, tails, node);
    return;
  }
  parallel_for(missing.size(), 1, [&] {
    return [&](std::size_t index, std::size_t /*end*/) { at_node(turned, tails, missing[index]); };
  });
}

Lambda pivotal_lambda(const Target& target, const Family& given, std::size_t n) {
  const Family tails = given.mirrored(target.below > target.above);
  const Target turned = target.turned_up();
  const std::size_t node = nodes_around(turned, n).first;
  const std::size_t next = nodes_around(turned, n).second;
  const Lambda below = at_node(turned, tails, node);
  if (next == node) return below;
  const Lambda above = at_node(turned, tails, next);
  // Between a size that no lambda suits, or that every one does, there is nothing to interpolate.
  if (!(below.value < 4 * above.value && above.value < 4 * below.value))
    return at_node(turned, tails, n);
  const auto log_ratio = [&](std::size_t size) {
    return std::log(static_cast<double>(size) / static_cast<double>(node));
  };
  const double share = log_ratio(n) / log_ratio(next);
  return {below.value * std::pow(above.value / below.value, share),
          std::min(below.coverage, above.coverage)};
}

Lambda censored_lambda(const Target& target, const Family& tails, std::size_t n, std::size_t seen) {
  ConstantKey key = key_of(target, tails, n);
  key.seen_gaps = seen;
  return lambda_from(constant_for(key, [&] { return simulate_lambda(target, tails, n, seen); }),
                     target);
}

}  // namespace caltol::detail
