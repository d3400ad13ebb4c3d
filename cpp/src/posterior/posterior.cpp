// The public face of the exact posteriors.
#include "caltol/posterior.hpp"

#include <cmath>

#include "math/random.hpp"
#include "posterior/joint.hpp"
#include "runtime/checks.hpp"
#include "runtime/parallel.hpp"
#include "runtime/status.hpp"
#include "sample/ordered_sample.hpp"

namespace caltol {

using namespace detail;

namespace {

PriorShape exact_prior(const Prior& prior) {
  check_prior(prior);
  require(!std::holds_alternative<CustomPrior>(prior),
          "a custom prior has no closed form: use sample_posterior");
  return PriorShape(prior);
}

double finite(double value) {
  if (!std::isfinite(value)) throw_unless_ok(Status::overflow);
  return value;
}

template <class Draw>
auto draw_many(std::size_t size, std::uint64_t seed, const Controls& controls, const Draw& draw) {
  check_range("size", static_cast<double>(size), 0, 1e8);
  const Call call(controls);
  Random random(substream(seed, 0));
  std::vector<decltype(draw(random))> draws;
  draws.reserve(size);
  for (std::size_t i = 0; i < size; ++i) {
    checkpoint();
    draws.push_back(draw(random));
  }
  return draws;
}

}  // namespace

Posterior::Posterior(std::span<const double> x, double tau, double eta, const Prior& prior,
                     const Controls& controls) {
  check_share("tau", tau);
  check_positive("eta", eta);
  const PriorShape shape = exact_prior(prior);
  const Call call(controls);
  const std::vector<double> sorted = sorted_copy(x);
  const auto density = std::make_shared<Piecewise>();
  throw_unless_ok(to_status(density->build(Knots(sorted), tau, eta, shape, full_depth)));
  density_ = density;
}

double Posterior::pdf(double q) const {
  return density_->density(density_->to_position(q)) * density_->eta();
}

double Posterior::cdf(double q) const {
  return std::isnan(q) ? q : density_->cdf(density_->to_position(q));
}

double Posterior::ppf(double probability) const {
  check_range("probability", probability, 0, 1);
  if (probability == 0) return density_->support().low;
  if (probability == 1) return density_->support().high;
  return finite(density_->to_value(density_->quantile(probability)));
}

double Posterior::mean() const { return finite(density_->to_value(density_->mean())); }

std::vector<double> Posterior::sample(std::size_t size, std::uint64_t seed,
                                      const Controls& controls) const {
  return draw_many(size, seed, controls, [&](Random& random) { return ppf(random.uniform()); });
}

JointPosterior::JointPosterior(std::span<const double> x, Tails tau, double eta,
                               const Prior& lower_prior, const Prior& upper_prior,
                               const Controls& controls) {
  check_tails("tau", tau);
  check_positive("eta", eta);
  const PriorShape lower = exact_prior(lower_prior);
  const PriorShape upper = exact_prior(upper_prior);
  const Call call(controls);
  const std::vector<double> sorted = sorted_copy(x);
  const auto density = std::make_shared<Joint>();
  throw_unless_ok(to_status(density->build(Knots(sorted), tau, eta, lower, upper, full_depth)));
  density_ = density;
}

double JointPosterior::pdf(double lower, double upper) const {
  return density_->density(lower, upper);
}

double JointPosterior::cdf(double lower, double upper) const { return density_->cdf(lower, upper); }

Pair JointPosterior::ppf(double probability) const {
  check_share("probability", probability);
  const Pair limits = density_->symmetric(probability);
  return {finite(limits.lower), finite(limits.upper)};
}

Pair JointPosterior::mean() const {
  const Pair means = density_->mean();
  return {finite(means.lower), finite(means.upper)};
}

// By rejection: building has checked that at least one independent pair in 10,000 is in order.
std::vector<Pair> JointPosterior::sample(std::size_t size, std::uint64_t seed,
                                         const Controls& controls) const {
  const Piecewise& lower = density_->lower();
  const Piecewise& upper = density_->upper();
  return draw_many(size, seed, controls, [&](Random& random) {
    while (true) {
      const double first = lower.quantile(random.uniform());
      const double second = upper.quantile(random.uniform());
      if (density_->in_order(first, second)) {
        return Pair{finite(lower.to_value(first)), finite(upper.to_value(second))};
      }
    }
  });
}

}  // namespace caltol
