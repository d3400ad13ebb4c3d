// Gamma limits: normal ones on a power of the values, transformed back.
#include <algorithm>
#include <cmath>
#include <vector>

#include "methods/procedure.hpp"
#include "sample/exact_factor.hpp"
#include "sample/moments.hpp"
#include "sample/positive.hpp"

namespace caltol::detail {
namespace {

// Kulkarni and Powar's formula is negative under a shape of 0.025; the least power stands for the
// logarithm there.
double power_for(GammaPower choice, double shape) {
  if (choice == GammaPower::wilson_hilferty) return 1.0 / 3;
  if (choice == GammaPower::hawkins_wixley) return 0.25;
  return shape > 1.5 ? 0.246 : std::max(1e-9, 0.475 * std::sqrt(shape) - 0.178 * shape - 0.0705);
}

class GammaPlan final : public Plan {
 public:
  GammaPlan(const Gamma& options, const Target& target, std::size_t n)
      : choice_(options.power), factor_(exact_factor(target, n)) {}

  [[nodiscard]] Status fit(const Fit& job) const override {
    auto& logs = job.scratch.as<std::vector<double>>();
    if (const Status status = log_shares(job.sample, logs); status != Status::ok) return status;
    const double largest = job.sample.max();
    const ShapeAndScale fitted = gamma_fit(logs);
    const double power = power_for(choice_, fitted.shape);
    for (double& log : logs) log = std::expm1(power * log);
    const Moments found = moments(logs, std::ranges::min(logs), 0);
    const auto back = [&](double limit) {
      return limit > -1 ? largest * std::exp(std::log1p(limit) / power) : 0;
    };
    job.interval.lower = back(found.mean - factor_ * found.sd);
    job.interval.upper = back(found.mean + factor_ * found.sd);
    job.interval.parameters = {fitted.shape, fitted.scale * largest};
    return Status::ok;
  }

 private:
  GammaPower choice_;
  double factor_;
};

class GammaProcedure final : public Procedure {
 public:
  explicit GammaProcedure(const Gamma& options) : options_(options) {}

  [[nodiscard]] std::string_view name() const override { return "gamma"; }
  [[nodiscard]] Takes takes() const override { return {}; }
  [[nodiscard]] Cost cost() const override { return Cost::quick; }
  void check(const Target& target) const override { require_equal_tails(target); }
  [[nodiscard]] std::size_t least_size(const Target& /*target*/) const override { return 2; }

  [[nodiscard]] PlanPointer plan(const Target& target, std::size_t n) const override {
    return std::make_unique<GammaPlan>(options_, target, n);
  }

 private:
  const Gamma& options_;
};

}  // namespace

ProcedurePointer procedure(const Gamma& options) {
  return std::make_unique<GammaProcedure>(options);
}

}  // namespace caltol::detail
