// Gamma limits: normal ones on a power of the values, transformed back.
#include <algorithm>
#include <cmath>
#include <vector>

#include "methods/procedure.hpp"
#include "pivotal/censored_normal_limits.hpp"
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

// Under this fitted shape, the power's approximation can lose over 5 points of confidence. The
// families' table of benchmarks/assumptions.py has the figures.
constexpr double small_shape = 1.5;

// A power of the values over their largest, less 1.
struct PowerScale {
  [[nodiscard]] double of_log(double log_share) const { return std::expm1(power * log_share); }
  [[nodiscard]] double back(double limit) const {
    return limit > -1 ? largest * std::exp(std::log1p(limit) / power) : 0;
  }

  double power;
  double largest;
};

class GammaPlan final : public Plan {
 public:
  GammaPlan(const Gamma& options, const Target& target, std::size_t n)
      : target_(target), choice_(options.power), factor_(exact_factor(target, n)) {}

  [[nodiscard]] Status fit(const Fit& job) const override {
    auto& memory = job.scratch.as<Memory>();
    if (job.censored != nullptr) return fit_censored(job, *job.censored, memory);
    std::vector<double>& logs = memory.logs;
    if (const Status status = log_shares(job.sample, logs); status != Status::ok) return status;
    const PowerScale scale = take_fit(gamma_fit(logs), job);
    for (double& log : logs) log = scale.of_log(log);
    const Moments found = moments(logs, std::ranges::min(logs), 0);
    job.interval.lower = scale.back(found.mean - factor_ * found.sd);
    job.interval.upper = scale.back(found.mean + factor_ * found.sd);
    return Status::ok;
  }

 private:
  struct Memory {
    std::vector<double> logs;
    CensoredNormal censored;
  };

  [[nodiscard]] PowerScale take_fit(ShapeAndScale fitted, const Fit& job) const {
    job.interval.parameters = {fitted.shape, fitted.scale * job.sample.max()};
    add_hint(job.interval, Hint::small_shape, fitted.shape < small_shape);
    return {power_for(choice_, fitted.shape), job.sample.max()};
  }

  Status fit_censored(const Fit& job, const CensoredSample& sample, Memory& memory) const {
    const std::size_t detects = sample.detects().size();
    if (detects < least_calibrated_detects) {
      job.interval.detects_needed = least_calibrated_detects;
      return Status::too_few_detects;
    }
    if (const Status status = log_shares(job.sample, sample, memory.logs); status != Status::ok)
      return status;
    const std::span<const double> logs = memory.logs;
    const PowerScale scale =
        take_fit(gamma_fit(logs.first(detects), runs_of(logs.subspan(detects))), job);
    const auto forward = [&](double value) {
      return scale.of_log(log_share(value, scale.largest));
    };
    const Status status = memory.censored.assign(sample, forward, detects, job.interval);
    if (status != Status::ok) return status;
    const std::optional<NormalFit> fitted = memory.censored.likeliest();
    if (!fitted) return Status::overflow;
    return set_censored_limits(
        target_, sample, *fitted, factors_for(target_, sample),
        [&](double limit) { return scale.back(limit); }, job.interval);
  }

  const Target& target_;
  GammaPower choice_;
  double factor_;
};

class GammaProcedure final : public Procedure {
 public:
  explicit GammaProcedure(const Gamma& options) : options_(options) {}

  [[nodiscard]] std::string_view name() const override { return "gamma"; }
  [[nodiscard]] Takes takes() const override {
    return {.censoring = true, .only_side = Censoring::left, .predicts = true};
  }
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
