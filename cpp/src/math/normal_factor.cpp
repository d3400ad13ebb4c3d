// Each root is found on the smaller of the chances of a miss and of a success, which keeps it
// accurate at a confidence near 0 or 1.
#include "math/normal_factor.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "math/gamma.hpp"
#include "math/normal.hpp"
#include "math/quadrature.hpp"
#include "math/roots.hpp"
#include "math/student.hpp"

namespace caltol::detail {
namespace {

struct Node {
  double at;
  double weight;
};

// The distribution of sd / sigma, by the trapezoid rule in its logarithm u, whose density is
// proportional to exp(freedom (u - (exp(2 u) - 1) / 2)). That rule converges geometrically here.
std::vector<Node> sd_nodes(double freedom, double step) {
  std::vector<Node> nodes;
  double total = 0;
  for (const int direction : {1, -1}) {
    for (int i = std::min(direction, 0);; i += direction) {
      const double u = i * step;
      const double log_density = freedom * (u - std::expm1(2 * u) / 2);
      if (log_density < -55) break;
      nodes.push_back({std::exp(u), std::exp(log_density)});
      total += nodes.back().weight;
    }
  }
  for (Node& node : nodes) node.weight /= total;
  return nodes;
}

// Increases with the chance of a success, and is 0 where that is the confidence.
double excess(double chance, double confidence) {
  const double log_chance = std::log(std::max(chance, 1e-300));
  return confidence > 0.5 ? std::log1p(-confidence) - log_chance
                          : log_chance - std::log(confidence);
}

}  // namespace

double half_width(double centre, double content, double central) {
  return find_root(
      [&](double r) { return 1 - content - normal_cdf(centre - r) - normal_cdf(-centre - r); },
      std::max(central, centre - 7), centre + central);
}

// The limit succeeds if Z / sqrt(n) + k S >= z, so k sqrt(n) is a quantile of the noncentral t.
double one_sided_factor(NormalDesign design, double content, double confidence) {
  const double z = normal_quantile(content);
  const double root = std::sqrt(design.n);
  const std::vector<Node> nodes =
      sd_nodes(design.freedom, 0.5 / (std::sqrt(2 * design.freedom) + root * std::abs(z) + 6));
  const double sign = confidence > 0.5 ? -1 : 1;
  const auto spare = [&](double position) {
    const double factor = std::sinh(position);
    double chance = 0;
    for (const Node& node : nodes) {
      chance += node.weight * normal_cdf(sign * root * (factor * node.at - z));
    }
    return excess(chance, confidence);
  };
  return std::sinh(root_near(spare, std::asinh(z), 2 / root));
}

// Given the mean's error, the interval succeeds if k S reaches a certain half-width. That has a
// chi-square probability, which is averaged over the error.
double two_sided_factor(NormalDesign design, double content, double confidence, bool each_tail) {
  constexpr double reach = 10;
  const double central = -normal_quantile((1 - content) / 2);
  const double root = std::sqrt(design.n);
  const auto density = [](double z) { return 2 * normal_peak * std::exp(-z * z / 2); };
  std::vector<Node> nodes;
  // Where the sd is known far better than the mean, as far out on a line, the integrand is steep.
  const double panels = 2 * std::min(100.0, std::ceil(std::sqrt(design.freedom / design.n) / 5));
  for (int panel = 0; !each_tail && panel < panels * reach; ++panel) {
    for_each_node(panel / panels, (panel + 1) / panels, [&](double z, double weight) {
      nodes.push_back({half_width(z / root, content, central), weight * density(z)});
    });
  }
  const auto spare = [&](double log_factor) {
    const double factor = std::exp(log_factor);
    const auto chance_at = [&](double needed) {
      const double ratio = needed / factor;
      const GammaShares shares =
          incomplete_gamma(design.freedom / 2, design.freedom / 2 * ratio * ratio);
      return confidence > 0.5 ? shares.below : shares.above;
    };
    double chance = 0;
    for (const Node& node : nodes) chance += node.weight * chance_at(node.at);
    // For each tail the integrand is a sharp step at a low content, so this part adapts.
    for (int panel = 0; each_tail && panel < reach; ++panel) {
      chance += integrate([&](double z) { return density(z) * chance_at(central + z / root); },
                          panel, panel + 1, 1e-12 * std::min(confidence, 1 - confidence), 12);
    }
    return excess(chance, confidence);
  };
  return std::exp(root_near(spare, std::log(central), 2 / std::sqrt(design.freedom)));
}

double normal_outside(double mean, double reach, bool two_sided) {
  return normal_cdf(-mean - reach) + (two_sided ? normal_cdf(mean - reach) : 0);
}

// For one new value it is Student's. Otherwise the chance of failing is averaged over the errors of
// the mean and of the sd, by the trapezoid rule in each.
double prediction_factor(NormalDesign design, const FutureValues& future, double chance,
                         bool two_sided) {
  if (future.is_one())
    return student_quantile(design.freedom, two_sided ? (1 + chance) / 2 : chance) *
           std::sqrt(1 + 1 / design.n);
  constexpr double furthest_error = 7;  // of the mean, in standard errors
  constexpr double furthest_score = 4;  // at which the chance of failing still turns
  const double root = std::sqrt(design.n);
  const double step = std::min(0.7, future.step() * root);
  std::vector<Node> sds = sd_nodes(design.freedom, std::min(0.5 / std::sqrt(2 * design.freedom),
                                                            future.step() / furthest_score));
  std::erase_if(sds, [](const Node& node) { return node.weight < 1e-13; });
  const auto count = static_cast<int>(furthest_error / step);
  const auto spare = [&](double position) {
    const double factor = std::sinh(position);
    double failure = 0;
    for (int i = -count; i <= count; ++i) {
      const double error = i * step;
      double given_mean = 0;
      for (const Node& sd : sds)
        given_mean +=
            sd.weight * future.failure(normal_outside(error / root, factor * sd.at, two_sided));
      failure += given_mean * step * normal_peak * std::exp(-error * error / 2);
    }
    return std::log1p(-chance) - std::log(std::max(failure, 1e-300));
  };
  const double outside = future.outside_at(1 - chance);
  return std::sinh(root_near(spare, std::asinh(-normal_quantile(two_sided ? outside / 2 : outside)),
                             1 / root, 1e-9));
}

}  // namespace caltol::detail
