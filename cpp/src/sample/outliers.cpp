#include "sample/outliers.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "math/binomial.hpp"
#include "math/gamma.hpp"
#include "math/normal.hpp"
#include "runtime/parallel.hpp"
#include "sample/family_check.hpp"
#include "sample/moments.hpp"

namespace caltol::detail {
namespace {

constexpr double least_tail_share = 1e-300;  // keeps a normal score finite

struct LargestResidual {
  Check check;
  std::size_t index = 0;
};

// Grubbs's test. The p-value is Bonferroni's bound, which is all but exact where it is small.
LargestResidual largest_normed_residual(const std::vector<double>& scores,
                                        const std::vector<bool>& censored) {
  const std::vector<double> scaled = in_unit_range(scores);
  const auto [mean, sd] = moments(scaled, 0, 1);
  LargestResidual found;
  double largest = 0;
  for (std::size_t i = 0; i < scaled.size(); ++i) {
    if (censored[i] || std::abs(scaled[i] - mean) <= largest) continue;
    largest = std::abs(scaled[i] - mean);
    found.index = i;
  }
  const auto n = static_cast<double>(scores.size());
  const double statistic = largest / sd;
  const double rest = std::max(0.0, 1 - n * statistic * statistic / ((n - 1) * (n - 1)));
  found.check = {statistic, std::min(1.0, n * incomplete_beta(n / 2 - 1, 0.5, rest))};
  return found;
}

bool has_three_levels(const std::vector<double>& values) {
  const auto ends = std::ranges::minmax(values);
  return std::ranges::any_of(values,
                             [&](double value) { return ends.min < value && value < ends.max; });
}

double family_score(double value, Distribution family, const std::array<double, 2>& parameters) {
  const auto [first, second] = parameters;
  if (family == Distribution::normal) return (value - first) / second;
  if (family == Distribution::lognormal) return (std::log(value) - first) / second;
  GammaShares shares{};
  if (family == Distribution::gamma) {
    shares = incomplete_gamma(first, value / second);
  } else {
    const double hazard = std::pow(value / second, first);
    shares = {-std::expm1(-hazard), std::exp(-hazard)};
  }
  const double score =
      normal_quantile(std::max(std::min(shares.below, shares.above), least_tail_share));
  return shares.below < shares.above ? score : -score;
}

}  // namespace

OutlierCheck check_outliers(const std::vector<double>& scores, const std::vector<bool>& censored) {
  if (scores.size() < 3) return not_made<OutlierCheck>(CheckStatus::too_few_values);
  if (std::ranges::min(scores) == std::ranges::max(scores))
    return not_made<OutlierCheck>(CheckStatus::constant);
  LargestResidual worst = largest_normed_residual(scores, censored);
  OutlierCheck found{worst.check};
  if (!found.failed()) return found;
  std::vector<double> rest = scores;
  std::vector<bool> rest_censored = censored;
  std::vector<std::size_t> places(scores.size());
  std::iota(places.begin(), places.end(), 0);
  while (worst.check.failed()) {
    found.places.push_back(places[worst.index]);
    const auto index = static_cast<std::ptrdiff_t>(worst.index);
    places.erase(places.begin() + index);
    rest.erase(rest.begin() + index);
    rest_censored.erase(rest_censored.begin() + index);
    if (found.places.size() == OutlierCheck::most_outliers || !has_three_levels(rest)) break;
    worst = largest_normed_residual(rest, rest_censored);
  }
  return found;
}

std::vector<double> family_scores(std::vector<double> values, const std::vector<bool>& censored,
                                  Censoring censoring, Distribution family,
                                  const std::array<double, 2>& parameters) {
  in_blocks(std::span(values), [&](std::span<double> block) {
    for (double& value : block) value = family_score(value, family, parameters);
  });
  std::map<double, std::vector<std::size_t>> at_bound;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (censored[i]) at_bound[values[i]].push_back(i);
  }
  const double sign = censoring == Censoring::left ? 1 : -1;
  for (const auto& [bound, places] : at_bound) {
    const double each = normal_cdf(sign * bound) / static_cast<double>(places.size());
    for (std::size_t i = 0; i < places.size(); ++i) {
      const double share = std::max(each * (static_cast<double>(i) + 0.5), least_tail_share);
      values[places[i]] = sign * std::min(normal_quantile(share), sign * bound);
    }
  }
  return values;
}

}  // namespace caltol::detail
