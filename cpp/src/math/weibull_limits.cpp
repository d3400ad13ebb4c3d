#include "math/weibull_limits.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "math/elementwise.hpp"
#include "math/gamma.hpp"
#include "math/lanes.hpp"
#include "math/matrix.hpp"
#include "math/normal.hpp"
#include "math/roots.hpp"

namespace caltol::detail {
namespace {

constexpr std::size_t most_kept_shapes = 256;  // each has tables of up to 100 kB

// The standardised quantile with this share above it.
double extreme_quantile(double above) { return std::log(-std::log(above)); }

// The standard error of its estimate, times the root of n, in a large sample.
double extreme_error(double quantile) {
  return std::sqrt(1.109 + quantile * (0.608 * quantile - 0.514));
}

using EachNode = std::array<double, lanes>;  // they are placed several at a time

// The log of S at each z. `top` is the greatest standardised value.
EachNode log_sums(std::span<const double> standardised, double top, const EachNode& z,
                  void (*pause)()) {
  constexpr std::size_t block = 32;
  std::array<double, block * lanes> terms;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  EachNode sums{};
  for (std::size_t first = 0; first < standardised.size(); first += block) {
    if (first % (1024 * block) == 1023 * block) pause();
    const std::size_t count = std::min(block, standardised.size() - first);
    for (std::size_t k = 0; k < count; ++k) {
      for (std::size_t i = 0; i < lanes; ++i)
        terms[k * lanes + i] = (standardised[first + k] - top) * z[i];
    }
    to_exps(std::span(terms).first(count * lanes));
    const EachNode parts = lane_sums<lanes>(std::span(terms).first(count * lanes));
    for (std::size_t i = 0; i < lanes; ++i) sums[i] += parts[i];
  }
  to_logs(sums);
  for (std::size_t i = 0; i < lanes; ++i) sums[i] += top * z[i];
  return sums;
}

}  // namespace

const SmoothTable& WeibullLimits::LogGamma::table(bool above) {
  std::optional<SmoothTable>& known = above ? above_ : below_;
  if (known) return *known;
  const auto share = [&](double log_value) {
    const GammaShares shares = incomplete_gamma(shape_, std::exp(log_value));
    return above ? shares.above : shares.below;
  };
  // It spans all but 1e-19 of each tail.
  const double sd = 1 / std::sqrt(shape_);
  const double reach = 9 * sd + 40 / shape_;
  return known.emplace(share, std::log(shape_) - reach, std::log(shape_ * (1 + reach)), sd / 24);
}

// The trapezoid rule in log z, outward from the mode until the density has fallen by exp(depth).
void WeibullLimits::place_nodes(const Sample& sample, double step, double depth, void (*pause)()) {
  const std::span<const double> standardised = sample.standardised;
  const auto failures = static_cast<double>(sample.failures);
  const double log_failures = std::log(failures);
  const double sum = sum_of(standardised.first(sample.failures));
  const double top = *std::ranges::max_element(standardised);
  constexpr double furthest = 30;  // in log z
  nodes_.clear();
  double total = 0;
  for (const double stride : {step, -step}) {
    bool is_open = true;
    for (double first = stride > 0 ? 0 : 1; is_open; first += lanes) {
      EachNode log_z{};
      for (std::size_t i = 0; i < lanes; ++i) log_z[i] = (first + static_cast<double>(i)) * stride;
      EachNode z = log_z;
      to_exps(z);
      const EachNode log_sum = log_sums(standardised, top, z, pause);
      EachNode log_density{};
      for (std::size_t i = 0; i < lanes; ++i) {
        log_density[i] =
            (failures - 1) * log_z[i] + (z[i] - 1) * sum - shape_ * (log_sum[i] - log_failures);
      }
      EachNode density = log_density;
      to_exps(density);
      for (std::size_t i = 0; i < lanes; ++i) {
        is_open = log_density[i] > -depth && std::abs(log_z[i]) <= furthest;
        if (!is_open) break;
        nodes_.push_back({z[i], log_sum[i], density[i]});
        total += density[i];
      }
    }
  }
  for (Node& node : nodes_) node.weight /= total;
}

// At each node, the limits succeed for a range of log W.
double WeibullLimits::miss(Standardised limits, Standardised quantiles, const Goal& goal) {
  const auto mean_over_nodes = [&](const auto& chance) {
    double sum = 0;
    for (const Node& node : nodes_) sum += node.weight * chance(node);
    return sum;
  };
  const auto least = [&](const Node& node) {
    return quantiles.upper + node.log_sum - limits.upper * node.z;
  };
  const auto most = [&](const Node& node) {
    return quantiles.lower + node.log_sum - limits.lower * node.z;
  };
  LogGamma& log_w = gammas_.try_emplace(shape_, shape_).first->second;
  if (goal.above == 0) {
    const SmoothTable& above = log_w.table(true);
    return mean_over_nodes([&](const Node& node) { return above(most(node)); });
  }
  const SmoothTable& below = log_w.table(false);
  if (goal.below == 0) return mean_over_nodes([&](const Node& node) { return below(least(node)); });
  const SmoothTable& above = log_w.table(true);
  const auto outside = [&](double from, double to) {
    return from < to ? below(from) + above(to) : 1;
  };
  if (goal.each_tail)
    return mean_over_nodes([&](const Node& node) { return outside(least(node), most(node)); });
  const double content = 1 - goal.below - goal.above;
  if (!holding_ || holding_->content() != content) holding_.emplace(content);
  // In a pass of its own, since the two readings of tables would wait for each other.
  for (Node& node : nodes_) node.holding = (*holding_)((limits.lower - limits.upper) * node.z);
  return mean_over_nodes([&](const Node& node) {
    const double unit = node.log_sum - limits.upper * node.z;
    return outside(unit + node.holding.from, unit + node.holding.to);
  });
}

// Each limit lies the same number of standard errors beyond its fitted quantile.
WeibullLimits::Standardised WeibullLimits::operator()(const Sample& sample, const Goal& goal,
                                                      void (*pause)()) {
  const auto failures = static_cast<double>(sample.failures);
  shape_ = failures + sample.extra_failures;
  if (gammas_.size() > most_kept_shapes) gammas_.clear();
  const bool two_sided = goal.below > 0 && goal.above > 0;
  const double low = goal.below > 0 ? std::log(-std::log1p(-goal.below)) : 0;
  const double high = goal.above > 0 ? extreme_quantile(goal.above) : 0;
  // Where most values are censored, the failures lie far below the fitted scale.
  const double centre = std::log(failures / static_cast<double>(sample.standardised.size()));
  // The chance of a miss turns over within 1 / |quantile| standard deviations of log z, and for two
  // sides it has a corner.
  const double steepness =
      std::hypot(1.0, 0.78 * (std::max(std::abs(low - centre), std::abs(high - centre)) + 2));
  const double risk = std::min(goal.confidence, 1 - goal.confidence);
  place_nodes(sample, (two_sided ? 0.3 : 0.7) / (std::sqrt(failures) * steepness),
              12 - std::log(risk), pause);
  const auto limits_at = [&](double position) {
    const double errors = std::sinh(position) / std::sqrt(failures);
    return Standardised{low - errors * extreme_error(low - centre),
                        high + errors * extreme_error(high - centre)};
  };
  const double allowed = std::log1p(-goal.confidence);
  const auto spare = [&](double position) {
    return allowed -
           std::log(std::clamp(miss(limits_at(position), {low, high}, goal), 1e-300, 1.0));
  };
  return limits_at(
      smooth_root_near(spare, std::asinh(normal_quantile(goal.confidence)), 0.4, 1e-7));
}

}  // namespace caltol::detail
