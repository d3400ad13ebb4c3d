/// @file
/// Priors on a quantile.
#pragma once

#include <functional>
#include <variant>

namespace caltol {

/// The improper flat prior.
struct FlatPrior {};

/// A normal prior, `sd > 0`.
struct NormalPrior {
  double mean;
  double sd;
};

/// A uniform prior on `[low, high]`.
struct UniformPrior {
  double low;
  double high;
};

/// Any prior, as its log density up to a constant (-infinity outside its support). It needs a
/// sampler other than `Sampler::exact`, and may be called from several threads at once.
struct CustomPrior {
  std::function<double(double)> log_density;
};

/// One of the priors above.
using Prior = std::variant<FlatPrior, NormalPrior, UniformPrior, CustomPrior>;

}  // namespace caltol
