#include "math/student.hpp"

#include <algorithm>
#include <cmath>

#include "math/binomial.hpp"
#include "math/roots.hpp"

namespace caltol::detail {

double fisher_tail(double ratio, double above, double below) {
  if (!(ratio > 0)) return 1;
  return incomplete_beta(below / 2, above / 2, below / (below + above * ratio));
}

double student_quantile(double freedom, double probability) {
  const double both_tails = 2 * std::min(probability, 1 - probability);
  if (both_tails >= 1) return 0;
  const auto excess = [&](double log_t) {
    const double tails = fisher_tail(std::exp(2 * log_t), 1, freedom);
    return std::log(both_tails) - std::log(std::max(tails, 1e-300));
  };
  return std::copysign(std::exp(root_near(excess, 0.5, 0.5)), probability - 0.5);
}

}  // namespace caltol::detail
