// Normal limits on a censored sample, on any scale: what the normal, lognormal and gamma methods
// share. All is turned as CensoredSample has it, with the far end upward.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "math/censored_normal.hpp"
#include "pivotal/censored_factor.hpp"
#include "sample/censored.hpp"

namespace caltol::detail {

// It reuses its memory, and serves one target.
class CensoredNormal {
 public:
  // `scale` is increasing, and changes values in place, in the data's own sign. The status says if
  // there are under `needed` detects, or they are all equal.
  template <class Scale>
  Status assign(const CensoredSample& sample, const Scale& scale, std::size_t needed,
                Interval& interval) {
    if (sample.detects().size() < needed) {
      interval.detects_needed = static_cast<std::uint32_t>(needed);
      return Status::too_few_detects;
    }
    const double sign = sample.sign();
    const std::size_t count = sample.detects().size();
    detects_.resize(count);
    hidden_.clear();
    for (std::size_t i = 0; i < count; ++i) detects_[i] = sign * sample.detects()[i].value;
    // Each distinct bound is scaled along with the detects.
    for (const auto& bound : sample.bounds()) {
      if (hidden_.empty() || bound.value != hidden_.back().bound) {
        hidden_.push_back({bound.value, 0});
        detects_.push_back(sign * bound.value);
      }
      hidden_.back().count += 1;
    }
    scale(std::span(detects_));
    for (double& value : detects_) value *= sign;
    for (std::size_t i = 0; i < hidden_.size(); ++i) hidden_[i].bound = detects_[count + i];
    detects_.resize(count);
    return detects_.front() > detects_.back() ? Status::ok : Status::constant;
  }

  [[nodiscard]] std::optional<NormalFit> likeliest() const;

  // What the detects leave of the estimate goes to the least value.
  [[nodiscard]] NormalFit kaplan_meier(const CensoredSample& sample) const;

  // The calibrated factors for this sample's censoring. `worth` is the share of its size that it
  // counts for, which is under 1 for values in lots.
  EndFactors factors(const Target& turned, const CensoredSample& sample, double worth = 1);

 private:
  std::vector<double> detects_;
  std::vector<Below> hidden_;
  std::map<std::pair<std::size_t, std::size_t>, EndFactors> factors_;  // by size and detects
};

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
