// Exact tolerance factors for a normal population: the k in mean + k sd, or mean -+ k sd.
#pragma once

namespace caltol::detail {

// How well the mean and the standard deviation are known.
struct NormalDesign {
  double n;        // the variance of the mean is that of a value over this
  double freedom;  // of the standard deviation
};

// The half-width at which an interval about `centre` >= 0 holds `content` of a standard normal;
// `central` is that about 0.
double half_width(double centre, double content, double central);

double one_sided_factor(NormalDesign design, double content, double confidence);

// With `each_tail`, the interval must cover the quantiles of two equal tails.
double two_sided_factor(NormalDesign design, double content, double confidence, bool each_tail);

}  // namespace caltol::detail
