#include "sample/family_check.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "math/censored_normal.hpp"
#include "math/families.hpp"
#include "math/gamma.hpp"
#include "math/normal.hpp"
#include "math/roots.hpp"
#include "runtime/parallel.hpp"
#include "sample/moments.hpp"
#include "sample/positive.hpp"
#include "sample/rounding.hpp"
#include "sample/sorting.hpp"

namespace caltol::detail {
namespace {

// The limiting distribution of the statistic is nearly logistic in a + b log A + c A. The curves
// for the normal and Weibull families are those of CMH-17-1G, section 8.3.6. A gamma takes the
// normal's, on a statistic that is scaled by its shape so as to give about 5% of false alarms.
double pvalue_of(Distribution family, double statistic, double n, double shape) {
  const auto curve = [](double a, double b, double c, double at) {
    return 1 / (1 + std::exp(a + b * std::log(at) + c * at));
  };
  if (family == Distribution::weibull)
    return curve(-0.10, 1.24, 4.48, statistic * (1 + 0.2 / std::sqrt(n)));
  if (family == Distribution::gamma)
    return curve(-0.48, 0.78, 4.58, statistic * 1.04 / (1 + 0.3 / (1 + 5.5 * shape)));
  // The handbook's allowance for the size fails under 9 values, where Stephens's is used.
  const double allowance = std::max(4 / n - 25 / (n * n), 0.75 / n + 2.25 / (n * n));
  return curve(-0.48, 0.78, 4.58, statistic * (1 + allowance));
}

// The statistic, from the shares of the fitted population below and above each sorted value.
double anderson_darling(std::span<const GammaShares> shares) {
  const auto n = static_cast<double>(shares.size());
  double sum = 0;
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const double weight = 2 * static_cast<double>(i) + 1;
    sum += weight * std::log(std::max(shares[i].below, 1e-300)) +
           (2 * n - weight) * std::log(std::max(shares[i].above, 1e-300));
  }
  return -n - sum / n;
}

class FamilyChecker {
 public:
  FamilyChecker(Distribution family, std::vector<double> detects, std::vector<double> bounds,
                Censoring censoring)
      : censoring_(censoring),
        family_(family),
        detects_(std::move(detects)),
        bounds_(std::move(bounds)) {}

  FamilyCheck operator()() {
    if (const CheckStatus cause = obstacle(); cause != CheckStatus::made)
      return not_made<FamilyCheck>(cause);
    sort_ranks(detects_, 0, detects_.size());
    if (detects_.front() == detects_.back()) return not_made<FamilyCheck>(CheckStatus::constant);
    FamilyCheck found = test();
    if (spread_runs(detects_, family_ != Distribution::normal)) found.pvalue = test().pvalue;
    return std::isnan(found.pvalue) ? not_made<FamilyCheck>(CheckStatus::overflow) : found;
  }

 private:
  [[nodiscard]] CheckStatus obstacle() const {
    constexpr std::size_t least_detects = 4;
    const auto has = [&](const auto& is_such) {
      return std::ranges::any_of(detects_, is_such) || std::ranges::any_of(bounds_, is_such);
    };
    const Distribution of_other_side =
        censoring_ == Censoring::left ? Distribution::weibull : Distribution::gamma;
    if (!bounds_.empty() && family_ == of_other_side) return CheckStatus::censored_side;
    if (has([](double value) { return !std::isfinite(value); })) return CheckStatus::overflow;
    if (family_ != Distribution::normal && has([](double value) { return value <= 0; }))
      return CheckStatus::not_positive;
    if (detects_.size() >= least_detects) return CheckStatus::made;
    return bounds_.empty() ? CheckStatus::too_few_values : CheckStatus::too_few_detects;
  }

  FamilyCheck test() {
    shares_.clear();
    const bool is_normal = family_ == Distribution::normal || family_ == Distribution::lognormal;
    FamilyCheck found = is_normal ? fit_normal() : fit_positive();
    if (shares_.empty()) return found;
    found.statistic = anderson_darling(shares_);
    found.pvalue = pvalue_of(family_, found.statistic, static_cast<double>(shares_.size()),
                             found.parameters[0]);
    return found;
  }

  FamilyCheck fit_positive() {
    work_ = detects_;
    double largest = detects_.back();
    for (const double bound : bounds_) largest = std::max(largest, bound);
    std::ranges::sort(bounds_);
    work_.insert(work_.end(), bounds_.begin(), bounds_.end());
    to_log_shares(work_, largest);
    const std::span<const double> seen = std::span(work_).first(detects_.size());
    const std::vector<Below> hidden = runs_of(std::span(work_).subspan(seen.size()));
    const bool is_gamma = family_ == Distribution::gamma;
    const ShapeAndScale fitted = !is_gamma        ? weibull_fit(work_, seen.size())
                                 : hidden.empty() ? gamma_fit(seen)
                                                  : gamma_fit(seen, hidden, checkpoint);
    const double location = std::log(fitted.scale);
    const auto shares_at = [&](double log) {
      const double x = std::exp((log - location) * (is_gamma ? 1 : fitted.shape));
      return is_gamma ? incomplete_gamma(fitted.shape, x)
                      : GammaShares{-std::expm1(-x), std::exp(-x)};
    };
    in_blocks(seen, [&](std::span<const double> block) {
      for (const double log : block) shares_.push_back(shares_at(log));
    });
    for (const auto [bound, count] : hidden)
      add_hidden(is_gamma ? shares_at(bound).below : shares_at(bound).above, count, !is_gamma);
    if (!hidden.empty()) std::ranges::sort(shares_, {}, &GammaShares::below);
    return {{}, {fitted.shape, fitted.scale * largest}};
  }

  // Adds `count` censored values, spread evenly over the share `beyond` at one end of the
  // population.
  void add_hidden(double beyond, double count, bool at_top) {
    for (std::size_t i = 0; static_cast<double>(i) < count; ++i) {
      const double share = beyond * (static_cast<double>(i) + 0.5) / count;
      shares_.push_back(at_top ? GammaShares{1 - share, share} : GammaShares{share, 1 - share});
    }
  }

  // A right-censored sample is negated, which leaves the statistic as it is.
  FamilyCheck fit_normal() {
    const double sign = censoring_ == Censoring::right && !bounds_.empty() ? -1 : 1;
    const auto turned = [&](double value) {
      return sign * (family_ == Distribution::lognormal ? std::log(value) : value);
    };
    work_.resize(detects_.size());
    std::ranges::transform(detects_, work_.begin(), turned);
    const auto [low, high] = std::ranges::minmax(work_);
    const Moments own = moments(work_, low, high);
    NormalFit fit{own.mean, own.sd};
    std::vector<Below> hidden;
    std::ranges::sort(bounds_);
    for (const double bound : bounds_) {
      if (hidden.empty() || hidden.back().bound != turned(bound))
        hidden.push_back({turned(bound), 0});
      hidden.back().count += 1;
    }
    if (!hidden.empty()) {
      const auto count = static_cast<double>(work_.size());
      const auto likeliest =
          censored_normal_fit({count, own.mean, own.sd * own.sd * (count - 1)}, hidden);
      if (!likeliest) return {};
      fit = *likeliest;
    }
    for (const double value : work_) {
      const double z = (value - fit.mean) / fit.sd;
      shares_.push_back({normal_cdf(z), normal_cdf(-z)});
    }
    for (const auto [bound, count] : hidden)
      add_hidden(normal_cdf((bound - fit.mean) / fit.sd), count, false);
    if (!hidden.empty()) std::ranges::sort(shares_, {}, &GammaShares::below);
    return {{}, {sign * fit.mean, fit.sd}};
  }

  Censoring censoring_;
  Distribution family_;
  std::vector<double> detects_;
  std::vector<double> bounds_;
  std::vector<double> work_;
  std::vector<GammaShares> shares_;
};

}  // namespace

FamilyCheck check_family(Distribution family, std::vector<double> detects,
                         std::vector<double> bounds, Censoring censoring) {
  return FamilyChecker(family, std::move(detects), std::move(bounds), censoring)();
}

}  // namespace caltol::detail
