#include "math/future_values.hpp"

#include <algorithm>
#include <cmath>

#include "math/binomial.hpp"
#include "math/roots.hpp"

namespace caltol::detail {

FutureValues::FutureValues(const Prediction& prediction)
    : values_(static_cast<double>(prediction.future)),
      at_least_(static_cast<double>(prediction.at_least.value_or(prediction.future))),
      occasions_(static_cast<double>(prediction.occasions)) {}

std::size_t FutureValues::key() const {
  constexpr double radix = Prediction::most_future + 1;
  return static_cast<std::size_t>((occasions_ * radix + at_least_) * radix + values_);
}

double FutureValues::failure(double outside) const {
  outside = std::clamp(outside, 0.0, 1.0);
  if (is_one() || outside == 0 || outside == 1) return outside;
  if (at_least_ == values_) return -std::expm1(values_ * occasions_ * std::log1p(-outside));
  const double once = at_least_ == 1 ? std::pow(outside, values_)
                                     : incomplete_beta(fatal_count(), at_least_, outside);
  return -std::expm1(occasions_ * std::log1p(-once));
}

double FutureValues::outside_at(double risk) const {
  if (is_one()) return risk;
  return std::exp(
      find_root([&](double log_share) { return failure(std::exp(log_share)) - risk; }, -60, 0));
}

double FutureValues::step() const {
  return 0.5 / std::sqrt(fatal_count() * (1 + std::log(occasions_ * values_)));
}

// By the trapezoid rule in the logit of that share, outward from the peak of its density.
double FutureValues::failure_of_ranks(std::size_t n, std::size_t depth) const {
  constexpr double negligible = -60;  // in the log of the density
  if (depth > n) return 1;
  const auto out = static_cast<double>(depth);
  const auto all = static_cast<double>(n + 1);
  if (is_one()) return out / all;
  const double usual = out / all;
  const double spacing = std::min(step(), 0.4 * std::sqrt(1 / out + 1 / (all - out)));
  double sum = 0;
  double total = 0;
  for (const int direction : {1, -1}) {
    for (int i = std::min(direction, 0);; i += direction) {
      const double odds = std::exp(i * spacing);  // over those at the peak
      const double log_density = out * i * spacing - all * std::log1p(usual * (odds - 1));
      if (!(log_density > negligible)) break;
      sum += std::exp(log_density) * failure(usual * odds / (1 + usual * (odds - 1)));
      total += std::exp(log_density);
    }
  }
  return sum / total;
}

}  // namespace caltol::detail
