// Bayesian quantile regression with an intercept only: the Gibbs posterior at eta = 1 / sigma.
#include <cmath>

#include "driver/plan.hpp"
#include "math/normal.hpp"
#include "posterior/piecewise.hpp"

namespace caltol::detail {
namespace {

class BqrAlPlan final : public Plan {
 public:
  BqrAlPlan(const BqrAl& options, const Target& target) : options_(options), target_(target) {}

  [[nodiscard]] Status fit(const Fit& job) const override {
    const Knots knots(job.sample.sorted());
    const double tau = target_.tau();
    const double eta = 1 / options_.sigma;
    Piecewise posterior;
    const Built built = posterior.build(knots, tau, eta, PriorShape(options_.prior), limit_depth);
    if (built != Built::ok) return to_status(built);
    // The sandwich's standard error is sqrt(n tau (1 - tau)) variance / sigma; here sigma is the
    // unit.
    const double position = options_.sandwich
                                ? posterior.mean() + normal_quantile(target_.level()) *
                                                         std::sqrt(knots.n * tau * (1 - tau)) *
                                                         posterior.variance()
                                : posterior.quantile(target_.level());
    only_limit(job.interval, target_) = posterior.to_value(position);
    (target_.has_upper() ? job.interval.eta_upper : job.interval.eta_lower) = eta;
    return Status::ok;
  }

 private:
  const BqrAl& options_;
  const Target& target_;
};

}  // namespace

PlanPointer make_plan(const BqrAl& options, const Target& target, std::size_t /*n*/) {
  return std::make_unique<BqrAlPlan>(options, target);
}

}  // namespace caltol::detail
