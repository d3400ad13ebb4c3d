// Normal and lognormal limits from a given tolerance factor.
#include <cmath>

#include "driver/checks.hpp"
#include "driver/plan.hpp"
#include "math/moments.hpp"

namespace caltol::detail {
namespace {

class NormalPlan final : public Plan {
 public:
  NormalPlan(double factor, bool logarithmic) : factor_(factor), logarithmic_(logarithmic) {}

  [[nodiscard]] Status fit(const Fit& job) const override {
    if (logarithmic_ && job.sample.min() <= 0) return Status::not_positive;
    const auto forward = [&](double value) { return logarithmic_ ? std::log(value) : value; };
    const auto back = [&](double value) { return logarithmic_ ? std::exp(value) : value; };
    const double low = forward(job.sample.min());
    const double high = forward(job.sample.max());
    if (low == high) return Status::constant;
    const Moments found = moments(job.sample.values(), low, high, forward);
    job.interval.lower = back(found.mean - factor_ * found.sd);
    job.interval.upper = back(found.mean + factor_ * found.sd);
    return Status::ok;
  }

 private:
  double factor_;
  bool logarithmic_;
};

}  // namespace

PlanPointer make_plan(const NormalTheory& options, const Target& /*target*/, std::size_t n) {
  const double factor = options.factor(n);
  require(std::isfinite(factor), "the normal tolerance factor is not finite for this request");
  return std::make_unique<NormalPlan>(factor, options.logarithmic);
}

}  // namespace caltol::detail
