#include "mcmc/gibbs_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "mcmc/chain.hpp"
#include "runtime/checks.hpp"
#include "runtime/status.hpp"
#include "sample/ordered_sample.hpp"

namespace caltol {
namespace detail {
namespace {

constexpr int every_power_of_two = 2100;

// One quantile's log posterior, as a function of its offset from `origin`.
class LogPosterior {
 public:
  LogPosterior(const CheckLoss& loss, const Prior& prior, double origin)
      : loss_(loss), shape_(prior), custom_(std::get_if<CustomPrior>(&prior)), origin_(origin) {}

  double operator()(double offset) const {
    if (offset < shape_.low - origin_ || offset > shape_.high - origin_) return -infinity;
    if (custom_ != nullptr) return custom_->log_density(origin_ + offset) - loss_(offset);
    const double z = offset / shape_.sd;
    return -z * (z / 2 + (origin_ - shape_.mean) / shape_.sd) - loss_(offset);
  }

 private:
  const CheckLoss& loss_;
  PriorShape shape_;
  const CustomPrior* custom_;
  double origin_;
};

// Moves x to a nearby point of positive density, looking at growing distances on both sides.
template <class LogDensity>
bool find_support(const LogDensity& log_density, double& x, double unit) {
  if (std::isfinite(log_density(x))) return true;
  double distance = unit * 1e-9;
  for (int step = 0; step < 20'000; ++step, distance *= 1.003) {
    for (const double point : {x + distance, x - distance}) {
      if (!std::isfinite(log_density(point))) continue;
      x = point;
      return true;
    }
  }
  return false;
}

// The length, to a factor of two, of the range about x where the log density is within 1 of it.
template <class LogDensity>
double natural_width(const LogDensity& log_density, double x, double guess) {
  const double level = log_density(x) - 1;
  const auto too_far = [&](double distance) {
    return !(log_density(x + distance) > level) && !(log_density(x - distance) > level);
  };
  for (int step = 0; step < every_power_of_two && !too_far(guess); ++step) guess *= 2;
  for (int step = 0; step < every_power_of_two && too_far(guess / 2); ++step) guess /= 2;
  return 1.5 * guess;
}

Status check_draws(const Chain& chain) {
  const auto is_finite = [](double draw) { return std::isfinite(draw); };
  return std::ranges::all_of(chain.first, is_finite) && std::ranges::all_of(chain.second, is_finite)
             ? Status::ok
             : Status::overflow;
}

void check_sampling(double eta, Sampler sampler, const ChainOptions& options) {
  check_positive("eta", eta);
  check_chain(options);
  require(sampler != Sampler::exact, "sampler must be slice or metropolis; Posterior is exact");
}

}  // namespace

Status GibbsSampler::run(const Knots& knots, double tau, double eta, const Prior& prior,
                         Random& random) {
  const double origin = posterior_mode(knots, tau, eta, PriorShape(prior)).value_or(infinity);
  if (!std::isfinite(origin)) return Status::overflow;
  lower_loss_.build(knots, tau, eta, origin);
  const LogPosterior log_posterior(lower_loss_, prior, origin);
  if (!std::isfinite(lower_loss_(0))) return Status::overflow;
  double start = 0;
  if (!find_support(log_posterior, start, 1 / eta)) return Status::prior_conflict;
  chain.first.clear();
  chain.second.clear();
  run_chain<1>(
      [&](const std::array<double, 1>& state) { return log_posterior(state[0]); }, {start},
      {natural_width(log_posterior, start, 1 / eta)}, sampler_, options_, random,
      [&](const std::array<double, 1>& state) { chain.first.push_back(origin + state[0]); });
  return check_draws(chain);
}

// The state is the lower quantile and the log of the gap; the Jacobian adds the latter.
Status GibbsSampler::run(const Knots& knots, Tails tau, double eta, const Prior& lower_prior,
                         const Prior& upper_prior, const JointLogPrior& joint_prior,
                         Random& random) {
  PriorShape lower_shape(lower_prior);
  PriorShape upper_shape(upper_prior);
  if (!order_priors(lower_shape, upper_shape)) return Status::prior_conflict;
  const double origin = posterior_mode(knots, tau.lower, eta, lower_shape).value_or(infinity);
  double high = posterior_mode(knots, tau.upper, eta, upper_shape).value_or(infinity) - origin;
  if (!std::isfinite(high)) return Status::overflow;
  lower_loss_.build(knots, tau.lower, eta, origin);
  upper_loss_.build(knots, tau.upper, eta, origin);
  if (!std::isfinite(lower_loss_(0) + upper_loss_(high))) return Status::overflow;
  const LogPosterior lower(lower_loss_, lower_prior, origin);
  const LogPosterior upper(upper_loss_, upper_prior, origin);
  const auto joint = [&](double first, double second) {
    if (!(first < second)) return -infinity;
    return lower(first) + upper(second) +
           (joint_prior ? joint_prior(origin + first, origin + second) : 0);
  };

  double low = 0;
  if (!find_support(lower, low, 1 / eta) || !find_support(upper, high, 1 / eta)) {
    return Status::prior_conflict;
  }
  const double lower_width = natural_width(lower, low, 1 / eta);
  const double upper_width = natural_width(upper, high, 1 / eta);
  double spread = 0;
  if (!find_support([&](double moved) { return joint(low, moved); }, high, upper_width) &&
      !find_support([&](double moved) { return joint(moved, high); }, low, lower_width) &&
      !find_support([&](double by) { return joint(low - by, high + by); }, spread, upper_width)) {
    return Status::prior_conflict;
  }
  const double gap = high - low + 2 * spread;

  chain.first.clear();
  chain.second.clear();
  using State = std::array<double, 2>;
  run_chain<2>(
      [&](const State& state) {
        return joint(state[0], state[0] + gap * std::exp(state[1])) + state[1];
      },
      {low - spread, 0}, {std::min(lower_width, upper_width), std::min(3.0, upper_width / gap)},
      sampler_, options_, random,
      [&](const State& state) {
        chain.first.push_back(origin + state[0]);
        chain.second.push_back(origin + (state[0] + gap * std::exp(state[1])));
      });
  return check_draws(chain);
}

double GibbsSampler::measure() {
  chain.effective_sample_size = effective_sample_size(chain.first);
  if (!chain.second.empty()) {
    chain.effective_sample_size =
        std::min(chain.effective_sample_size, effective_sample_size(chain.second));
  }
  return chain.effective_sample_size;
}

Pair GibbsSampler::symmetric(double probability) {
  const std::size_t size = chain.first.size();
  const double origin = chain.first[0];
  double offset = 0;
  for (std::size_t i = 0; i < size; ++i) {
    offset +=
        ((chain.first[i] - origin) + (chain.second[i] - origin)) / static_cast<double>(2 * size);
  }
  const double centre = origin + offset;
  for (std::size_t i = 0; i < size; ++i) {
    chain.first[i] = std::max(chain.second[i] - centre, centre - chain.first[i]);
  }
  const double half_width = quantile_of_draws(chain.first, probability);
  return {centre - half_width, centre + half_width};
}

}  // namespace detail

using namespace detail;

Chain sample_posterior(std::span<const double> x, double tau, double eta, const Prior& prior,
                       Sampler sampler, const ChainOptions& options, std::uint64_t seed,
                       const Controls& controls) {
  check_share("tau", tau);
  check_sampling(eta, sampler, options);
  check_prior(prior);
  const Call call(controls);
  const std::vector<double> sorted = sorted_copy(x);
  GibbsSampler runner(sampler, options);
  Random random(substream(seed, 0));
  throw_unless_ok(runner.run(Knots(sorted), tau, eta, prior, random));
  runner.measure();
  return std::move(runner.chain);
}

Chain sample_joint_posterior(std::span<const double> x, Tails tau, double eta,
                             const std::function<double(double, double)>& log_prior,
                             Sampler sampler, const ChainOptions& options, std::uint64_t seed,
                             const Controls& controls) {
  check_tails("tau", tau);
  check_sampling(eta, sampler, options);
  const Call call(controls);
  const std::vector<double> sorted = sorted_copy(x);
  GibbsSampler runner(sampler, options);
  Random random(substream(seed, 0));
  throw_unless_ok(runner.run(Knots(sorted), tau, eta, {}, {}, log_prior, random));
  runner.measure();
  return std::move(runner.chain);
}

}  // namespace caltol
