// Normal and lognormal limits.
#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "math/censored_normal.hpp"
#include "math/decimal.hpp"
#include "methods/procedure.hpp"
#include "pivotal/censored_factor.hpp"
#include "sample/exact_factor.hpp"
#include "sample/moments.hpp"
#include "sample/normal_lots.hpp"

namespace caltol::detail {
namespace {

class NormalPlan final : public Plan {
 public:
  NormalPlan(const NormalTheory& options, const Target& target, double factor)
      : target_(target),
        turned_(target.left_censored()),
        factor_(factor),
        logarithmic_(options.logarithmic),
        censored_(options.censored) {}

  [[nodiscard]] Status fit(const Fit& job) const override {
    if (logarithmic_ && job.sample.min() <= 0) return Status::not_positive;
    if (job.lots != nullptr) return fit_in_lots(job, *job.lots);
    if (job.censored != nullptr)
      return fit_censored(*job.censored, job.interval, job.scratch.as<Memory>());
    const double low = forward(job.sample.min());
    const double high = forward(job.sample.max());
    if (low == high) return Status::constant;
    const Moments fitted =
        moments(job.sample.values(), low, high, [&](double value) { return forward(value); });
    job.interval.lower = back(fitted.mean - factor_ * fitted.sd);
    job.interval.upper = back(fitted.mean + factor_ * fitted.sd);
    job.interval.parameters = {fitted.mean, fitted.sd};
    return Status::ok;
  }

 private:
  struct Memory {
    std::vector<double> detects;
    std::vector<Below> hidden;
    NormalLots lots;
  };

  [[nodiscard]] double forward(double value) const {
    return logarithmic_ ? std::log(value) : value;
  }
  [[nodiscard]] double back(double value) const { return logarithmic_ ? std::exp(value) : value; }

  [[nodiscard]] Status fit_in_lots(const Fit& job, Lots& lots) const {
    const double low = forward(job.sample.min());
    const double range = forward(job.sample.max()) - low;
    if (range == 0) return Status::constant;
    auto& memory = job.scratch.as<Memory>();
    memory.detects.clear();
    for (const double value : job.sample.sorted())
      memory.detects.push_back((forward(value) - low) / range);
    const LotAnalysis analysis = lots.analyse(memory.detects);
    const Pair limits = memory.lots.limits(target_, lots, job.sample.size(), analysis);
    job.interval.lower = back(low + range * limits.lower);
    job.interval.upper = back(low + range * limits.upper);
    job.interval.parameters = {low + range * analysis.mean, range * total_sd(lots, analysis)};
    job.interval.effective_n =
        static_cast<std::uint32_t>(std::lround(lots.effective_size(lots.correlation(analysis))));
    return Status::ok;
  }

  Status fit_censored(const CensoredSample& sample, Interval& interval, Memory& memory) const {
    const std::size_t needed = censored_ == CensoredFit::calibrated ? least_calibrated_detects : 2;
    if (sample.detects().size() < needed) {
      interval.detects_needed = static_cast<std::uint32_t>(needed);
      return Status::too_few_detects;
    }
    const double sign = sample.sign();
    const auto turned = [&](double value) { return sign * forward(sign * value); };
    memory.detects.clear();
    memory.hidden.clear();
    for (const auto& detect : sample.detects()) memory.detects.push_back(turned(detect.value));
    for (const auto& bound : sample.bounds()) {
      const double value = turned(bound.value);
      if (memory.hidden.empty() || memory.hidden.back().bound != value)
        memory.hidden.push_back({value, 0});
      memory.hidden.back().count += 1;
    }
    if (memory.detects.front() == memory.detects.back()) return Status::constant;
    const std::optional<NormalFit> fitted =
        censored_ == CensoredFit::kaplan_meier ? kaplan_meier(sample, memory) : likeliest(memory);
    if (!fitted) return Status::overflow;
    interval.parameters = {sign * fitted->mean, fitted->sd};
    EndFactors factors{factor_, factor_};
    if (censored_ == CensoredFit::calibrated) {
      factors = censored_factors(turned_, equivalent_size(sample), memory.detects.size());
    } else {
      add_note(interval, Note::below_confidence);
    }
    (sample.far_is_upper() ? interval.upper : interval.lower) =
        back(sign * (fitted->mean + factors.far * fitted->sd));
    (sample.far_is_upper() ? interval.lower : interval.upper) =
        back(sign * (fitted->mean - factors.near * fitted->sd));
    // An infinite limit would be taken for one that is hidden.
    const double near = sample.far_is_upper() ? interval.lower : interval.upper;
    return turned_.has_lower() && !std::isfinite(near) ? Status::overflow : Status::ok;
  }

  static std::optional<NormalFit> likeliest(const Memory& memory) {
    const auto count = static_cast<double>(memory.detects.size());
    const Moments own = moments(memory.detects, memory.detects.back(), memory.detects.front());
    return censored_normal_fit({count, own.mean, own.sd * own.sd * (count - 1)}, memory.hidden);
  }

  // What the detects leave of the estimate goes to the least value.
  static NormalFit kaplan_meier(const CensoredSample& sample, const Memory& memory) {
    const auto n = static_cast<double>(sample.size());
    const auto mean_of = [&](const auto& term) {
      double sum = 0;
      double count = 0;
      for (std::size_t j = 0; j < memory.detects.size(); ++j) {
        sum += (sample.knots()[j].count - count) * term(memory.detects[j]);
        count = sample.knots()[j].count;
      }
      return (sum +
              (n - count) * term(std::min(memory.detects.back(), memory.hidden.back().bound))) /
             n;
    };
    const double mean = mean_of([](double value) { return value; });
    return {mean,
            std::sqrt(mean_of([&](double value) { return (value - mean) * (value - mean); }))};
  }

  // The size of a sample with the same detects and one limit under them all, which says about as
  // much. A bound counts by how much of the detects' range of the population lies above it.
  static std::size_t equivalent_size(const CensoredSample& sample) {
    const auto detects = sample.detects();
    double size = static_cast<double>(detects.size());
    for (const auto& bound : sample.bounds()) {
      if (bound.detects_above > 0)
        size += detects[bound.detects_above - 1].count / detects.back().count;
    }
    return static_cast<std::size_t>(nearest_whole(size));
  }

  const Target& target_;
  Target turned_;
  double factor_;
  bool logarithmic_;
  CensoredFit censored_;
};

class NormalTheoryProcedure final : public Procedure {
 public:
  explicit NormalTheoryProcedure(const NormalTheory& options) : options_(options) {}

  [[nodiscard]] std::string_view name() const override {
    return options_.logarithmic ? "lognormal" : "normal";
  }
  [[nodiscard]] Takes takes() const override {
    return {.censoring = true, .lots = !options_.factor};
  }
  [[nodiscard]] Cost cost() const override { return Cost::quick; }
  void check(const Target& target) const override { require_equal_tails(target); }
  [[nodiscard]] std::size_t least_size(const Target& /*target*/) const override { return 2; }

  [[nodiscard]] PlanPointer plan(const Target& target, std::size_t n) const override {
    const double factor = options_.factor ? options_.factor(n) : exact_factor(target, n);
    require(std::isfinite(factor), "the normal tolerance factor is not finite for this request");
    return std::make_unique<NormalPlan>(options_, target, factor);
  }

 private:
  const NormalTheory& options_;
};

}  // namespace

ProcedurePointer procedure(const NormalTheory& options) {
  return std::make_unique<NormalTheoryProcedure>(options);
}

}  // namespace caltol::detail
