// Bayesian quantile regression with an intercept only: the Gibbs posterior at eta = 1 / sigma.
#include <cmath>

#include "math/normal.hpp"
#include "methods/procedure.hpp"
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

class BqrAlProcedure final : public Procedure {
 public:
  explicit BqrAlProcedure(const BqrAl& options) : options_(options) {
    check_positive("sigma", options.sigma);
    check_prior(options.prior);
  }

  [[nodiscard]] std::string_view name() const override { return "bqr-al"; }
  [[nodiscard]] Takes takes() const override { return {}; }
  [[nodiscard]] Cost cost() const override { return Cost::quick; }
  void check(const Target& target) const override { require_one_side(target); }
  [[nodiscard]] std::size_t least_size(const Target& /*target*/) const override { return 1; }

  [[nodiscard]] PlanPointer plan(const Target& target, std::size_t /*n*/) const override {
    return std::make_unique<BqrAlPlan>(options_, target);
  }

 private:
  const BqrAl& options_;
};

}  // namespace

ProcedurePointer procedure(const BqrAl& options) {
  return std::make_unique<BqrAlProcedure>(options);
}

}  // namespace caltol::detail
