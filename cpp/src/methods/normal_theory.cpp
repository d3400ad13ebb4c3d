// Normal and lognormal limits.
#include <cmath>
#include <tuple>

#include "math/normal_factor.hpp"
#include "methods/procedure.hpp"
#include "runtime/shared_cache.hpp"
#include "sample/moments.hpp"

namespace caltol::detail {
namespace {

double exact_factor(const Target& target, std::size_t n) {
  std::tuple key{n, target.content, target.confidence, target.two_sided(), target.coverage};
  return SharedCache<decltype(key), double>::get(key, [&] {
    const NormalDesign design{static_cast<double>(n), static_cast<double>(n - 1)};
    return target.two_sided() ? two_sided_factor(design, target.content, target.confidence,
                                                 target.coverage == Coverage::quantile)
                              : one_sided_factor(design, target.content, target.confidence);
  });
}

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

class NormalTheoryProcedure final : public Procedure {
 public:
  explicit NormalTheoryProcedure(const NormalTheory& options) : options_(options) {}

  [[nodiscard]] std::string_view name() const override {
    return options_.logarithmic ? "lognormal" : "normal";
  }
  [[nodiscard]] Takes takes() const override { return {}; }
  [[nodiscard]] Cost cost() const override { return Cost::quick; }
  void check(const Target& target) const override {
    require(!target.two_sided() || target.equal_tails(),
            "normal and lognormal limits are symmetric, so they take no unequal tails: use wilks "
            "or gibbs");
  }
  [[nodiscard]] std::size_t least_size(const Target& /*target*/) const override { return 2; }

  [[nodiscard]] PlanPointer plan(const Target& target, std::size_t n) const override {
    const double factor = options_.factor ? options_.factor(n) : exact_factor(target, n);
    require(std::isfinite(factor), "the normal tolerance factor is not finite for this request");
    return std::make_unique<NormalPlan>(factor, options_.logarithmic);
  }

 private:
  const NormalTheory& options_;
};

}  // namespace

ProcedurePointer procedure(const NormalTheory& options) {
  return std::make_unique<NormalTheoryProcedure>(options);
}

}  // namespace caltol::detail
