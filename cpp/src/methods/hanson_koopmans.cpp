// Hanson and Koopmans (1964): the limit is y[j] + b (y[1] - y[j]), with depths counted from the
// limit's end. Among log-concave tails the exponential is the worst case, and it sets b.
#include <algorithm>
#include <cmath>

#include "math/binomial.hpp"
#include "math/quadrature.hpp"
#include "math/roots.hpp"
#include "methods/procedure.hpp"

namespace caltol::detail {
namespace {

// With uniform order statistics, the limit misses when U[1]^b U[j]^(1 - b) > tail. Given
// U[j] = u, that has probability (1 - (tail / u)^(1 / b))^(j - 1). The integral is over log u.
double miss(double b, double n, double j, double tail, double tolerance) {
  const double log_tail = std::log(tail);
  const auto integrand = [&](double log_u) {
    const double u = std::exp(log_u);
    return u * n * binomial_pmf(j - 1, n - 1, u) *
           std::exp((j - 1) * std::log1p(-std::exp((log_tail - log_u) / b)));
  };
  const double mean = j / (n + 1);
  const double sd = std::sqrt(mean * (1 - mean) / (n + 2));
  double sum = 0;
  double from = log_tail;
  for (const double z : {-40.0, -12.0, -4.0, -1.0, 1.0, 4.0, 12.0, 40.0, infinity}) {
    const double to = std::log(std::clamp(mean + z * sd, tail, 1.0));
    if (to > from) sum += integrate(integrand, from, to, tolerance, 12);
    from = to;
  }
  return sum;
}

class HansonKoopmansPlan final : public Plan {
 public:
  HansonKoopmansPlan(const HansonKoopmans& options, const Target& target, std::size_t n)
      : target_(target), wilks_(wilks_ranks(target, n)), depth_(options.rank.value_or(n)) {
    if (wilks_.reaches) return;
    const double allowed = 1 - target.confidence;
    const auto spare = [&](double log_b) {
      return allowed - miss(std::exp(log_b), static_cast<double>(n), static_cast<double>(depth_),
                            1 - target.content, allowed * 1e-11);
    };
    factor_ = std::exp(find_root(spare, 0, 30));
  }

  [[nodiscard]] Status fit(const Fit& job) const override {
    if (wilks_.reaches) {
      set_order_statistics(wilks_, job.sample, job.interval);
      add_note(job.interval, Note::order_statistic);
      return Status::ok;
    }
    const double extreme = from_end(job.sample, target_.has_upper(), 1);
    const double inner = from_end(job.sample, target_.has_upper(), depth_);
    if (extreme == inner)
      return job.sample.min() == job.sample.max() ? Status::constant : Status::tied;
    only_limit(job.interval, target_) = std::lerp(inner, extreme, factor_);
    return Status::ok;
  }

 private:
  const Target& target_;
  WilksRanks wilks_;
  std::size_t depth_;
  double factor_ = 1;
};

class HansonKoopmansProcedure final : public Procedure {
 public:
  explicit HansonKoopmansProcedure(const HansonKoopmans& options) : options_(options) {
    if (options.rank) check_count("rank", *options.rank, 2, 1e15);
  }

  [[nodiscard]] std::string_view name() const override { return "hanson-koopmans"; }
  [[nodiscard]] Takes takes() const override { return {}; }
  [[nodiscard]] Cost cost() const override { return Cost::quick; }
  void check(const Target& target) const override { require_one_side(target); }
  [[nodiscard]] std::size_t least_size(const Target& /*target*/) const override {
    return options_.rank.value_or(2);
  }

  [[nodiscard]] PlanPointer plan(const Target& target, std::size_t n) const override {
    return std::make_unique<HansonKoopmansPlan>(options_, target, n);
  }

 private:
  const HansonKoopmans& options_;
};

}  // namespace

ProcedurePointer procedure(const HansonKoopmans& options) {
  return std::make_unique<HansonKoopmansProcedure>(options);
}

}  // namespace caltol::detail
