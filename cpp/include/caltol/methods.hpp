/// @file
/// The methods and their options.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <variant>
#include <vector>

#include "caltol/priors.hpp"
#include "caltol/request.hpp"
#include "caltol/sampling.hpp"

namespace caltol {

/// The reference shapes on which a pivotal calibration holds its confidence.
enum class TailWeight : std::uint8_t {
  heavy,    ///< Uniform, normal, exponential, Pareto(2) and Student t(3).
  light,    ///< Uniform, normal, exponential and Laplace.
  normal,   ///< Uniform and normal.
  extreme,  ///< The heavy ones, Cauchy, Pareto(1), and the lognormal of geometric SD 8.
};

/// The tails that the name "gibbs" means in Python and on the command line. They are light for
/// logarithms, since heavy tails on that scale give vast limits. `Pivotal{}` is always heavy.
[[nodiscard]] constexpr TailWeight default_tails(Transform transform) {
  return transform == Transform::log ? TailWeight::light : TailWeight::heavy;
}

/// The value of a continuous distribution that has the given probability below it.
using QuantileFunction = std::function<double(double)>;

/// The learning rate is a simulated constant over a local scale of the sample. Confidence is at
/// most 0.99999. It works with the exact posterior and a flat prior only.
struct Pivotal {
  TailWeight tails = TailWeight::heavy;
  /// Up to 16 shapes of the caller's, which then take the place of `tails`. They are used alone and
  /// as they face, in any location and unit. Each call reads them on the calling thread.
  std::vector<QuantileFunction> shapes = {};
};

/// The sample quantile that stands for the truth in a bootstrap, named as in NumPy.
enum class QuantileMethod : std::uint8_t { linear, inverted_cdf, hazen, weibull, median_unbiased };

/// The largest learning rate whose bootstrap coverage reaches the confidence. This calibration is
/// asymptotic, and under-covers in small samples.
struct Bootstrap {
  std::size_t resamples = 2000;  ///< From 1 / (1 - confidence) to 10,000,000.
  QuantileMethod quantile_method = QuantileMethod::linear;
};

/// Stochastic approximation: `eta += gain / (1 + s)^decay * (coverage - confidence)`.
struct RobbinsMonro {
  /// When empty, a kernel density plug-in, and the steps are multiplied by it.
  std::optional<double> start = {};
  double gain = 0.5;
  double decay = 0.75;          ///< Above 0, at most 1.
  std::size_t iterations = 25;  ///< 1 to 100,000.
  std::size_t resamples = 200;  ///< Drawn afresh in each iteration.
};

/// The largest of `etas` whose bootstrap coverage reaches the confidence.
struct GridSearch {
  std::vector<double> etas;  ///< 1 to 100,000 positive rates.
  std::size_t resamples = 2000;
};

/// A calibration, or a fixed learning rate.
using LearningRate = std::variant<Pivotal, Bootstrap, RobbinsMonro, GridSearch, double>;

/// Limits from the Gibbs posterior under the check loss.
struct Gibbs {
  LearningRate eta = Pivotal{};
  Sampler sampler = Sampler::exact;
  ChainOptions chain = {};  ///< Read only when `sampler` is not exact.
  Prior prior = {};         ///< On the one quantile, or on the lower one of two.
  Prior upper_prior = {};   ///< On the upper quantile of a two-sided interval.
};

/// Distribution-free order statistics.
struct Wilks {
  /// False: a sample that is too small gives its extremes, and the confidence that they reach.
  bool strict = true;
};

/// How Young-Mathew moves between order statistics.
enum class Interpolation : std::uint8_t {
  interpolated,  ///< Linearly in confidence.
  fractional,    ///< At the fractional rank that has the confidence; one-sided only.
};

/// Interpolated and extrapolated order statistics.
struct YoungMathew {
  Interpolation variant = Interpolation::interpolated;
};

/// Bayesian quantile regression under an asymmetric Laplace likelihood. One-sided, uncalibrated.
struct BqrAl {
  bool sandwich = true;  ///< False: the plain posterior quantile.
  double sigma = 1;      ///< The likelihood's scale, in the data's unit.
  NormalPrior prior = {0, 1000};
};

/// The extended asymmetric Laplace model, by slice sampling. One-sided, uncalibrated.
struct ExtAl {
  ChainOptions chain = {2000, 200};
  double prior_variance = 10;  ///< The variance of the quantile's prior, at the sample quantile.
  double sigma_shape = 2;      ///< The shape of the inverse gamma prior on the scale.
  double sigma_scale = 2;      ///< The scale of that prior.
};

/// How normal theory treats censored values. The last two under-cover.
enum class CensoredFit : std::uint8_t {
  calibrated,    ///< Maximum likelihood, with a factor simulated for the sample's censoring.
  mle,           ///< Maximum likelihood, with the factor of a complete sample.
  kaplan_meier,  ///< The moments of the Kaplan-Meier estimate, with that factor too.
};

/// The mean plus or minus a factor times the standard deviation.
struct NormalTheory {
  /// When empty, the exact factor. Otherwise the caller's own for a sample size, called on the
  /// calling thread, once for each size.
  std::function<double(std::size_t)> factor = {};
  bool logarithmic = false;  ///< Work on the logarithms: lognormal limits.
  CensoredFit censored = CensoredFit::calibrated;
};

/// One-sided extrapolation from two order statistics, valid for log-concave tails. It gives
/// Wilks's limit where that exists.
struct HansonKoopmans {
  /// The second order statistic, counted from the limit's end (2 to n). When empty, n.
  std::optional<std::size_t> rank = {};
  /// Takes the rank whose expected limit, on normal data, is nearest the true quantile.
  /// CMH-17 takes this for a B-basis, and rank n for an A-basis.
  bool optimum = false;
};

/// The power that makes gamma values nearly normal.
enum class GammaPower : std::uint8_t {
  kulkarni_powar,   ///< By the fitted shape: 0.246 above 1.5, and less below.
  wilson_hilferty,  ///< 1/3.
  hawkins_wixley,   ///< 1/4.
};

/// Normal limits on a power of positive values, transformed back. It is an approximation.
struct Gamma {
  GammaPower power = GammaPower::kulkarni_powar;
};

/// Exact limits for a two-parameter Weibull population, by Lawless's conditional method.
struct Weibull {};

/// One of the methods above. The default is the Gibbs posterior with pivotal calibration.
using Method = std::variant<Gibbs, Wilks, YoungMathew, BqrAl, ExtAl, NormalTheory, HansonKoopmans,
                            Gamma, Weibull>;

}  // namespace caltol
