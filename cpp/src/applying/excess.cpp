#include "applying/excess.hpp"

#include <algorithm>
#include <cmath>

#include "math/binomial.hpp"
#include "math/roots.hpp"

namespace caltol::detail {
namespace {

// The trapezoid rule's steps: in standard deviations of a beta variable's logit, and in the logit
// itself. With these, p-values agree with SciPy's beta-binomial to 1e-4 of their size.
constexpr double step_in_sds = 0.4;
constexpr double step_in_logit = 0.25;

// The mean of an increasing f(p) over p ~ Beta(a, b), by the trapezoid rule in the logit of p.
// f(p) must fall to 0 at least as fast as p, and be smooth over `step` in the logit.
template <class F>
double beta_mean(const F& f, double a, double b, double step) {
  constexpr double negligible = 1e-12;
  constexpr double largest_logit = 36;  // past this, p rounds to 1
  const double spacing = std::min(step, step_in_sds * std::sqrt(1 / (a + 1) + 1 / b));
  const double start = std::log((a + 1) / b);  // the peak of p times the density
  double sum = 0;
  for (const int direction : {1, -1}) {
    for (int i = std::min(direction, 0); std::abs(start + i * spacing) < largest_logit;
         i += direction) {
      const double p = 1 / (1 + std::exp(-start - i * spacing));
      const double density = binomial_pmf(a, a + b, p) * a * b / (a + b);
      const double term = density * f(p);
      sum += term;
      if ((direction > 0 ? density : term) <= negligible * sum) break;
    }
  }
  return std::min(1.0, sum * spacing);
}

// P(X >= k) for X ~ Binomial(n, p), extended to fractional counts. k is positive.
double binomial_tail(double k, double n, double p) { return incomplete_beta(k, n - k + 1, p); }

// The same if p ~ Beta(a, b). It is the chance that a Beta(k, n - k + 1) variable is under p.
double beta_binomial_tail(double k, double n, double a, double b) {
  const double rest = n - k + 1;
  // The quadrature follows the narrower of the two distributions, over which the other is smooth.
  if (k >= 1 && 1 / k + 1 / rest < 1 / a + 1 / b) {
    const auto beyond = [&](double inside) { return incomplete_beta(b, a, inside); };
    return beta_mean(beyond, rest, k, step_in_sds * std::sqrt(1 / k + 1 / rest));
  }
  return beta_mean([&](double p) { return binomial_tail(k, n, p); }, a, b, step_in_logit);
}

}  // namespace

// Limits at order statistics of n values, whose depths add up to d, leave out a Beta(d, n + 1 - d)
// share. This is the fractional d at which such limits have exactly the prediction's chance.
double ExcessTest::depth_for(const FutureValues& future, std::size_t effective_n) {
  const auto all = static_cast<double>(effective_n + 1);
  const double risk = 1 - target_.confidence;
  if (future.is_one()) return risk * all;
  const auto [entry, is_new] = depths_.try_emplace(effective_n);
  if (is_new) {
    const auto failure = [&](double outside) { return future.failure(outside); };
    const auto excess_risk = [&](double log_depth) {
      const double depth = std::exp(log_depth);
      return beta_mean(failure, depth, all - depth, future.step()) - risk;
    };
    entry->second = std::exp(find_root(excess_risk, -20, std::log(0.999 * all), 1e-9));
  }
  return entry->second;
}

void ExcessTest::operator()(Tally& tally, FittedSize fitted) {
  const auto all = static_cast<double>(fitted.effective_n + 1);
  const double depth = target_.future ? depth_for(*target_.future, fitted.effective_n) : 0;
  const double share = target_.future ? depth / all : 1 - target_.content;
  tally.n_allowed = share * static_cast<double>(tally.n);
  if (tally.n == 0) return;
  // The new values' effective sample size is the same share of their count as the old values' was,
  // and at least 1.
  const double weight = std::max(static_cast<double>(fitted.effective_n) /
                                     static_cast<double>(std::max<std::size_t>(fitted.n, 1)),
                                 1 / static_cast<double>(tally.n));
  const double n = weight * static_cast<double>(tally.n);
  const double outside = weight * static_cast<double>(tally.n_outside);
  if (tally.n_outside == 0) {
    tally.pvalue = 1;
  } else if (target_.future) {
    tally.pvalue = beta_binomial_tail(outside, n, depth, all - depth);
  } else {
    tally.pvalue = binomial_tail(outside, n, share);
  }
  // One value outside at 95% content has a p-value of 0.05, which rounding must not put under it.
  tally.beyond_chance = tally.pvalue < check_level * (1 - 1e-6);
}

}  // namespace caltol::detail
