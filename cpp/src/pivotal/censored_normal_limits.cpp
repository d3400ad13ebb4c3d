#include "pivotal/censored_normal_limits.hpp"

#include <algorithm>
#include <cmath>

#include "math/decimal.hpp"
#include "sample/exact_factor.hpp"
#include "sample/moments.hpp"

namespace caltol::detail {
namespace {

// The size of a sample with the same detects and one limit under them all, which says about as
// much. A bound counts by how much of the detects' range of the population lies above it.
double equivalent_size(const CensoredSample& sample) {
  const auto detects = sample.detects();
  if (sample.bounds().front().detects_above == detects.size())
    return static_cast<double>(sample.size());
  auto size = static_cast<double>(detects.size());
  for (const auto& bound : sample.bounds()) {
    if (bound.detects_above > 0)
      size += detects[bound.detects_above - 1].count / detects.back().count;
  }
  return size;
}

std::size_t whole_count(double count) { return static_cast<std::size_t>(nearest_whole(count)); }

}  // namespace

std::optional<NormalFit> CensoredNormal::likeliest() const {
  const auto count = static_cast<double>(detects_.size());
  const Moments seen = moments(detects_, detects_.back(), detects_.front());
  return censored_normal_fit({count, seen.mean, seen.sd * seen.sd * (count - 1)}, hidden_);
}

NormalFit CensoredNormal::kaplan_meier(const CensoredSample& sample) const {
  const auto n = static_cast<double>(sample.size());
  const auto mean_of = [&](const auto& term) {
    double sum = 0;
    double count = 0;
    for (std::size_t j = 0; j < detects_.size(); ++j) {
      sum += (sample.knots()[j].count - count) * term(detects_[j]);
      count = sample.knots()[j].count;
    }
    return (sum + (n - count) * term(std::min(detects_.back(), hidden_.back().bound))) / n;
  };
  const double mean = mean_of([](double value) { return value; });
  return {mean, std::sqrt(mean_of([&](double value) { return (value - mean) * (value - mean); }))};
}

// A sample that is worth too few detects to be simulated takes the factors of the smallest that can
// be, with their margins stretched as those of complete samples would be.
EndFactors CensoredNormal::factors(const Target& turned, const CensoredSample& sample,
                                   double worth) {
  const auto detects = static_cast<double>(sample.detects().size());
  const double size = equivalent_size(sample);
  const double simulated = std::max(worth, least_calibrated_detects / detects);
  const std::size_t simulated_detects = whole_count(detects * simulated);
  const std::size_t simulated_size = std::max(whole_count(size * simulated), simulated_detects + 1);
  const std::pair key{simulated_size, simulated_detects};
  auto known = factors_.find(key);
  if (known == factors_.end())
    known =
        factors_.emplace(key, censored_factors(turned, simulated_size, simulated_detects)).first;
  const EndFactors factors = known->second;
  if (worth == 1) return factors;
  const std::size_t true_size =
      std::clamp<std::size_t>(whole_count(size * worth), 2, simulated_size);
  const double z = limiting_factor(turned);
  const double stretch = margin_ratio(turned, true_size, simulated_size);
  return {z + (factors.far - z) * stretch, z + (factors.near - z) * stretch};
}

}  // namespace caltol::detail
