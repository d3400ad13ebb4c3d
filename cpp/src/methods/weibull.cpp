// Exact Weibull limits.
#include <cmath>
#include <vector>

#include "math/weibull_limits.hpp"
#include "methods/procedure.hpp"
#include "sample/positive.hpp"

namespace caltol::detail {
namespace {

class WeibullPlan final : public Plan {
 public:
  explicit WeibullPlan(const Target& target)
      : goal_{target.below, target.above, target.confidence,
              target.coverage == Coverage::quantile} {}

  [[nodiscard]] Status fit(const Fit& job) const override {
    auto& [logs, limits] = job.scratch.as<Memory>();
    if (const Status status = log_shares(job.sample, logs); status != Status::ok) return status;
    const ShapeAndScale fitted = weibull_fit(logs);
    const double location = std::log(fitted.scale);
    for (double& log : logs) log = (log - location) * fitted.shape;
    const auto [lower, upper] = limits(logs, goal_, checkpoint);
    const double scale = fitted.scale * job.sample.max();
    job.interval.lower = scale * std::exp(lower / fitted.shape);
    job.interval.upper = scale * std::exp(upper / fitted.shape);
    job.interval.parameters = {fitted.shape, scale};
    return Status::ok;
  }

 private:
  struct Memory {
    std::vector<double> logs;
    WeibullLimits limits;
  };

  WeibullLimits::Goal goal_;
};

class WeibullProcedure final : public Procedure {
 public:
  [[nodiscard]] std::string_view name() const override { return "weibull"; }
  [[nodiscard]] Takes takes() const override { return {}; }
  [[nodiscard]] Cost cost() const override { return Cost::slow; }
  void check(const Target& /*target*/) const override {}
  [[nodiscard]] std::size_t least_size(const Target& /*target*/) const override { return 2; }

  [[nodiscard]] PlanPointer plan(const Target& target, std::size_t /*n*/) const override {
    return std::make_unique<WeibullPlan>(target);
  }
};

}  // namespace

ProcedurePointer procedure(const Weibull& /*options*/) {
  return std::make_unique<WeibullProcedure>();
}

}  // namespace caltol::detail
