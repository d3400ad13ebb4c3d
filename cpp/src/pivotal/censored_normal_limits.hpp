// Normal limits on a censored sample, on any scale: what the normal, lognormal and gamma methods
// share. All is turned as CensoredSample has it, with the far end upward.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "math/censored_normal.hpp"
#include "pivotal/censored_factor.hpp"
#include "sample/censored.hpp"

namespace caltol::detail {

// It reuses its memory.
class CensoredNormal {
 public:
  // `scale` is increasing, and takes a value in the data's own sign. The status says if there are
  // under `needed` detects, or they are all equal.
  template <class Scale>
  Status assign(const CensoredSample& sample, const Scale& scale, std::size_t needed,
                Interval& interval) {
    if (sample.detects().size() < needed) {
      interval.detects_needed = static_cast<std::uint32_t>(needed);
      return Status::too_few_detects;
    }
    const auto turned = [&, sign = sample.sign()](double value) {
      return sign * scale(sign * value);
    };
    detects_.clear();
    hidden_.clear();
    for (const auto& detect : sample.detects()) detects_.push_back(turned(detect.value));
    double last = Interval::none;
    for (const auto& bound : sample.bounds()) {
      if (bound.value != last) hidden_.push_back({turned(bound.value), 0});
      last = bound.value;
      hidden_.back().count += 1;
    }
    return detects_.front() == detects_.back() ? Status::constant : Status::ok;
  }

  [[nodiscard]] std::optional<NormalFit> likeliest() const;

  // What the detects leave of the estimate goes to the least value.
  [[nodiscard]] NormalFit kaplan_meier(const CensoredSample& sample) const;

 private:
  std::vector<double> detects_;
  std::vector<Below> hidden_;
};

// The calibrated factors for this sample's censoring. `worth` is the share of its size that it
// counts for, which is under 1 for values in lots.
EndFactors factors_for(const Target& turned, const CensoredSample& sample, double worth = 1);

// Sets both limits; `back` undoes the scale.
template <class Back>
Status set_censored_limits(const Target& turned, const CensoredSample& sample, NormalFit fit,
                           EndFactors factors, const Back& back, Interval& interval) {
  double& far = sample.far_is_upper() ? interval.upper : interval.lower;
  double& near = sample.far_is_upper() ? interval.lower : interval.upper;
  far = back(sample.sign() * (fit.mean + factors.far * fit.sd));
  near = back(sample.sign() * (fit.mean - factors.near * fit.sd));
  // An infinite limit would be taken for one that is hidden.
  return turned.has_lower() && !std::isfinite(near) ? Status::overflow : Status::ok;
}

}  // namespace caltol::detail
