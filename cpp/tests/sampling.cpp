// The samplers with priors that only C++ can give.
#include <algorithm>
#include <limits>

#include "caltol/caltol.hpp"
#include "testing.hpp"

using namespace caltol;

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

double share_below(const std::vector<double>& draws, double value) {
  return static_cast<double>(
             std::ranges::count_if(draws, [&](double draw) { return draw <= value; })) /
         static_cast<double>(draws.size());
}

}  // namespace

TEST(a_callable_prior_matches_the_closed_form) {
  const std::vector<double> x = normal_sample(30);
  const CustomPrior normal{[](double q) { return -2 * (q - 1) * (q - 1); }};
  const CustomPrior far_away{[](double q) { return q >= 5 && q <= 6 ? 0 : -infinity; }};
  for (const Sampler sampler : {Sampler::slice, Sampler::metropolis}) {
    const Chain chain = sample_posterior(x, 0.9, 1, normal, sampler, {40'000, 500});
    CHECK(near(share_below(chain.first, Posterior(x, 0.9, 1, NormalPrior{1, 0.5}).ppf(0.8)), 0.8,
               0.02));
    CHECK(chain.effective_sample_size > 3000);
    const Gibbs method{.eta = 1.0, .sampler = sampler, .chain = {40'000, 500}, .prior = far_away};
    const double limit = tolerance_interval(x, {0.9, 0.8, Side::upper}, method).upper;
    CHECK(near(Posterior(x, 0.9, 1, UniformPrior{5, 6}).cdf(limit), 0.8, 0.02));
  }
}

TEST(a_joint_callable_prior_matches_the_closed_form) {
  const std::vector<double> x = normal_sample(30);
  const auto log_prior = [](double lower, double upper) {
    return lower > -0.5 ? -upper * upper / 2 : -infinity;
  };
  const Chain chain =
      sample_joint_posterior(x, {0.3, 0.7}, 0.2, log_prior, Sampler::slice, {60'000, 500});
  const JointPosterior exact(x, {0.3, 0.7}, 0.2, UniformPrior{-0.5, infinity}, NormalPrior{0, 1});
  CHECK(near(share_below(chain.first, 0), exact.cdf(0, infinity), 0.02));
  CHECK(near(share_below(chain.second, 0.6), exact.cdf(infinity, 0.6), 0.02));
}

TEST(an_impossible_prior_is_refused) {
  const std::vector<double> x = normal_sample(30);
  const CustomPrior nowhere{[](double) { return -infinity; }};
  CHECK(
      throws<std::invalid_argument>([&] { return sample_posterior(x, 0.9, 1, nowhere); }, "prior"));
  CHECK(
      throws<std::invalid_argument>([&] { return Posterior(x, 0.9, 1, nowhere); }, "closed form"));
}
