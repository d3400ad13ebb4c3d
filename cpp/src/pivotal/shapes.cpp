#include "pivotal/shapes.hpp"

#include <cmath>
#include <memory>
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

struct Shapes {
  Shape uniform_shape{probability};
  Shape normal_shape{normal};
  Shape exponential_shape{exponential};
  Shape pareto_shape{pareto};
  Shape student_shape{student};
  Shape logistic_shape{[](double logit) { return logit; }};
  Shape laplace_shape{laplace};
  Shape exponential_mirror{[](double logit) { return -exponential(-logit); }};
  Shape pareto_mirror{[](double logit) { return -pareto(-logit); }};
};

const Shapes& all_shapes() {
  // Built under the cache's lock, so that a fork cannot catch it half made.
  const std::scoped_lock lock(cache_mutex());
  static const Shapes all;
  return all;
}

}  // namespace

Shape::Shape(double (*exact)(double logit)) {
  for (std::size_t i = 0; i < size; ++i) table_[i] = exact(static_cast<double>(i) / steps - reach);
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

const Shape& normal_shape() { return all_shapes().normal_shape; }

std::vector<const Shape*> reference_shapes(Family tails, bool mirrors) {
  const Shapes& all = all_shapes();
  if (tails == Family::lot_effects)
    return {&all.uniform_shape, &all.normal_shape, &all.logistic_shape};
  std::vector<const Shape*> shapes{&all.uniform_shape, &all.normal_shape, &all.exponential_shape};
  if (mirrors) shapes.push_back(&all.exponential_mirror);
  if (tails == Family::light) {
    shapes.push_back(&all.laplace_shape);
    return shapes;
  }
  shapes.insert(shapes.end(), {&all.pareto_shape, &all.student_shape});
  if (mirrors) shapes.push_back(&all.pareto_mirror);
  return shapes;
}

}  // namespace caltol::detail
