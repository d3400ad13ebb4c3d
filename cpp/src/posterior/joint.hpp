// The exact posterior of an ordered pair of quantiles, and the symmetry rule.
#pragma once

#include <vector>

#include "caltol/posterior.hpp"
#include "posterior/piecewise.hpp"

namespace caltol::detail {

// The joint density is the product of the two single posteriors on lower < upper. Each figure is
// that of the independent pair, less the part from pairs out of order; those arise only where the
// two densities overlap, and for large n they do not.
class Joint {
 public:
  Built build(const Knots& knots, Tails tau, double eta, PriorShape lower_prior,
              PriorShape upper_prior, double depth);

  [[nodiscard]] const Piecewise& lower() const { return lower_; }
  [[nodiscard]] const Piecewise& upper() const { return upper_; }

  [[nodiscard]] double density(double lower, double upper) const;
  [[nodiscard]] double cdf(double lower, double upper) const;
  [[nodiscard]] Pair mean() const;

  // The mean of the midpoints.
  [[nodiscard]] double centre() const { return lower_.to_value(centre_); }
  // The probability that both quantiles lie within `half_width` of the centre.
  [[nodiscard]] double within(double half_width) const { return inside(half_width * lower_.eta()); }
  // The interval about the centre that holds both with this probability.
  [[nodiscard]] Pair symmetric(double probability) const;

  // Whether these positions, each in its own posterior's coordinate, are in order.
  [[nodiscard]] bool in_order(double lower, double upper) const { return lower < upper + shift_; }

 private:
  // A stretch of the overlap on which both densities are single segments.
  struct Shared {
    double position;
    Segment lower;
    Segment upper;
    double upper_below;     // P(upper < position)
    double disorder_below;  // P(upper < lower < position)
  };

  void cross_overlap(double& lower_moment, double& upper_moment);
  [[nodiscard]] double disorder_below(double t) const;
  [[nodiscard]] double inside(double half_width) const;

  // Positions are in the lower posterior's coordinate; the upper's origin lies at shift_.
  Piecewise lower_;
  Piecewise upper_;
  double shift_ = 0;
  std::vector<Shared> overlap_;
  double disorder_ = 0;
  Pair mean_{};
  double centre_ = 0;
};

}  // namespace caltol::detail
