#include "pivotal/shapes.hpp"

#include <cmath>
#include <mutex>
#include <numbers>

#include "math/normal.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {
namespace {

double probability(double logit) { return 1 / (1 + std::exp(-logit)); }

double exponential(double logit) { return std::log1p(std::exp(logit)); }

// Shifted to start at 0, which keeps its lower tail accurate.
double pareto(double logit) { return std::expm1(exponential(logit) / 2); }

double normal(double logit) {
  return std::copysign(normal_quantile(probability(-std::abs(logit))), logit);
}

double laplace(double logit) {
  return std::copysign(exponential(std::abs(logit)) - std::numbers::ln2, logit);
}

// With a = 2 atan(sqrt(3) / x), the upper tail of t(3) is (a - sin a) / (2 pi).
double student(double logit) {
  const double goal = 2 * std::numbers::pi * probability(-std::abs(logit));
  double a = std::cbrt(6 * goal);
  if (a < 0.01) {
    a *= 1 + a * a / 60;
  } else {
    for (int round = 0; round < 6; ++round) a -= (a - std::sin(a) - goal) / (1 - std::cos(a));
  }
  return std::copysign(std::numbers::sqrt3 / std::tan(a / 2), logit);
}

double cauchy(double logit) {
  return std::copysign(1 / std::tan(std::numbers::pi * probability(-std::abs(logit))), logit);
}

}  // namespace

// Each set is built under the cache's lock, so that a fork cannot catch it half made.
const CommonShapes& common_shapes() {
  const std::scoped_lock lock(cache_mutex());
  static const CommonShapes all{
      Shape(probability), Shape(normal),  Shape([](double logit) { return logit; }),
      Shape(laplace),     Shape(student), Skewed(exponential),
      Skewed(pareto)};
  return all;
}

const ExtremeShapes& extreme_shapes() {
  const std::scoped_lock lock(cache_mutex());
  static const ExtremeShapes all{Shape(cauchy),
                                 Skewed([](double logit) { return std::exp(logit); }),
                                 Skewed([](double logit) { return std::pow(8, normal(logit)); })};
  return all;
}

Shape::Shape(double (*exact)(double logit)) {
  for (std::size_t i = 0; i < size; ++i) table_[i] = exact(logit(i));
}

Shape Shape::mirrored() const {
  Shape mirror = *this;
  for (std::size_t i = 0; i < size; ++i) mirror.table_[i] = -table_[size - 1 - i];
  return mirror;
}

// The binary searches go in step and have no branches, so none waits for memory alone.
void Shape::cdf(std::span<double> values) const {
  std::array<std::size_t, most_at_once> above{};
  above.fill(1);
  for (std::size_t left = size - 1; left > 1; left -= left / 2) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      above[i] +=
          static_cast<std::size_t>(table_[above[i] + left / 2 - 1] <= values[i]) * (left / 2);
    }
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    double& value = values[i];
    if (!(value > table_.front()) || value >= table_.back()) {
      value = value >= table_.back() ? 1 : 0;
      continue;
    }
    const double fraction = (table_[above[i]] - value) / (table_[above[i]] - table_[above[i] - 1]);
    value = probability((static_cast<double>(above[i]) - fraction) / steps - reach);
  }
}

}  // namespace caltol::detail
