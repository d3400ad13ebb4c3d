// The extended asymmetric Laplace distribution of Yan, Zheng and Kottas, whose tau quantile is 0:
// C |gamma| s + A z + sqrt(B z) e, with s half-normal, z exponential and e normal.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "math/normal.hpp"
#include "math/roots.hpp"

namespace caltol::detail {

// g(gamma) = 2 Phi(-|gamma|) exp(gamma^2 / 2), which falls from 1 to 0.
inline double skew_gain(double gamma) { return 2 * normal_peak * mills_ratio(std::abs(gamma)); }

// The positive root of g = level.
inline double skew_bound(double level) {
  return find_root([&](double gamma) { return level - skew_gain(gamma); }, 0, 1 / level);
}

// A z + sqrt(B z) e is asymmetric Laplace at level p, so the density is that one convolved with a
// half-normal. A negative gamma is the mirror image of a positive one at level 1 - tau.
class ExtendedLaplace {
 public:
  ExtendedLaplace(double tau, double gamma)
      : sign_(gamma < 0 ? -1 : 1),
        gamma_(std::max(std::abs(gamma), 1e-12)),
        p_((gamma < 0 ? 1 - tau : tau) / skew_gain(gamma_)),
        shift_(gamma_ / (1 - p_)),
        tilt_(p_ * shift_) {
    if (!valid()) return;
    log_peak_ = std::log(2 * p_ * (1 - p_) * normal_peak);
    log_left_ = log_peak_ + std::log(mills_ratio(gamma_));
    tilt_mills_ = mills_ratio(tilt_);
    tilt_tail_ = tilt_mills_ * std::exp(-tilt_ * tilt_ / 2);
  }

  [[nodiscard]] bool valid() const { return p_ < 1; }

  [[nodiscard]] double sd() const {
    const double product = p_ * (1 - p_);
    return std::sqrt(shift_ * shift_ * (1 - 2 / std::numbers::pi) +
                     (1 - 2 * product) / (product * product));
  }

  [[nodiscard]] double log_density(double value) const {
    const double x = sign_ * value;
    if (x <= 0) return log_left_ + (1 - p_) * x;
    // The half-normal variable s splits at x / shift, where the Laplace kernel changes sides. The
    // sum is scaled by its largest term.
    const double split = x / shift_;
    const double beyond = mills_ratio(split + gamma_);
    const double excess = split - tilt_;
    if (excess < 0) {
      const double start = tilt_mills_ * std::exp(split * (split / 2 - tilt_));
      return log_peak_ - split * split / 2 + std::log(beyond + mills_ratio(-excess) - start);
    }
    const double edge =
        excess > 9 ? 0 : std::exp(-excess * excess / 2) * (beyond - mills_ratio(excess));
    return log_peak_ + tilt_ * (tilt_ / 2 - split) + std::log(1 / normal_peak - tilt_tail_ + edge);
  }

 private:
  double sign_;
  double gamma_;
  double p_;
  double shift_;  // C |gamma|
  double tilt_;
  double log_peak_ = 0;
  double log_left_ = 0;
  double tilt_mills_ = 0;
  double tilt_tail_ = 0;
};

}  // namespace caltol::detail
