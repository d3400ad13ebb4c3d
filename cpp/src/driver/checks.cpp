#include "driver/checks.hpp"

#include <cmath>
#include <iomanip>
#include <locale>
#include <sstream>
#include <stdexcept>

#include "math/bracket.hpp"

namespace caltol::detail {
namespace {

constexpr double least_share = 1e-9;
constexpr double most_draws = 1e7;
constexpr double most_steps = 1e5;

[[noreturn]] void refuse(std::string_view name, const std::string& rule, const std::string& got) {
  throw std::invalid_argument(std::string(name) + " must " + rule + "; got " + got);
}

void check_count(std::string_view name, std::size_t value, double least, double most) {
  check_range(name, static_cast<double>(value), least, most);
}

bool is_flat(const Prior& prior) { return std::holds_alternative<FlatPrior>(prior); }

// Each option struct is checked alone and, where a target is given, against it.
struct Checker {
  const Target* target;

  void resamples(std::size_t count) const {
    check_count("resamples", count, 1, most_draws);
    if (target != nullptr && allowed_misses(count, target->confidence) == 0) {
      refuse("resamples",
             "be at least " + show(std::ceil(1 / (1 - target->confidence) - 1e-6)) +
                 " to resolve a confidence of " + show(target->confidence),
             std::to_string(count));
    }
  }

  void one_sided(const char* method) const {
    if (target != nullptr && target->two_sided()) {
      throw std::invalid_argument(std::string(method) +
                                  " gives one-sided limits only: side must be upper or lower");
    }
  }

  void operator()(double eta) const { check_positive("eta", eta); }

  void operator()(const Pivotal& /*unused*/) const {
    if (target != nullptr && target->confidence > 0.99999) {
      refuse("confidence", "be at most 0.99999 for the pivotal calibration, which simulates it",
             show(target->confidence));
    }
  }

  void operator()(const Bootstrap& options) const { resamples(options.resamples); }

  void operator()(const RobbinsMonro& options) const {
    if (options.start) check_positive("start", *options.start);
    check_positive("gain", options.gain);
    check_positive("decay", options.decay);
    check_range("decay", options.decay, 0, 1);
    check_count("iterations", options.iterations, 1, most_steps);
    resamples(options.resamples);
  }

  void operator()(const GridSearch& options) const {
    check_count("the number of etas", options.etas.size(), 1, most_steps);
    for (const double eta : options.etas) check_positive("each of etas", eta);
    resamples(options.resamples);
  }

  void operator()(const Gibbs& options) const {
    std::visit(*this, options.eta);
    check_chain(options.chain);
    for (const Prior* prior : {&options.prior, &options.upper_prior}) {
      check_prior(*prior);
      require(options.sampler != Sampler::exact || !std::holds_alternative<CustomPrior>(*prior),
              "a custom prior has no closed form: sampler must be slice or metropolis");
    }
    if (std::holds_alternative<Pivotal>(options.eta)) {
      require(is_flat(options.prior) && is_flat(options.upper_prior),
              "a prior cannot be used with the Pivotal calibration, whose limits must move with "
              "the data: set eta to a number or to Bootstrap");
      require(options.sampler == Sampler::exact,
              "sampler must be exact with the Pivotal calibration, which is calibrated on the "
              "exact posterior: set eta to a number or to Bootstrap");
    }
    require(target == nullptr || target->two_sided() || is_flat(options.upper_prior),
            "a one-sided limit has one quantile, so it takes one prior, not a pair");
  }

  void operator()(const Wilks& /*unused*/) const {}

  void operator()(const YoungMathew& options) const {
    if (options.variant == Interpolation::fractional)
      one_sided("young-mathew's fractional variant");
    if (target == nullptr || !target->two_sided()) return;
    require(target->coverage == Coverage::content,
            "young-mathew has no form for quantile coverage: use wilks or gibbs");
    require(target->equal_tails(),
            "young-mathew has no form for unequal tails: use wilks or gibbs");
  }

  void operator()(const BqrAl& options) const {
    check_positive("sigma", options.sigma);
    check_prior(options.prior);
    one_sided("bqr-al");
  }

  void operator()(const ExtAl& options) const {
    check_chain(options.chain);
    check_positive("prior_variance", options.prior_variance);
    check_positive("sigma_shape", options.sigma_shape);
    check_positive("sigma_scale", options.sigma_scale);
    one_sided("ext-al");
  }

  void operator()(const NormalTheory& options) const {
    require(static_cast<bool>(options.factor), "factor must be a function of the sample size");
    require(target == nullptr || !target->two_sided() || target->equal_tails(),
            "normal and lognormal limits are symmetric, so they take no unequal tails: use wilks "
            "or gibbs");
  }

  void operator()(const HansonKoopmans& options) const {
    if (options.rank) check_count("rank", *options.rank, 2, 1e15);
    one_sided("hanson-koopmans");
  }
};

}  // namespace

std::string show(double value) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << std::setprecision(15) << value;
  return text.str();
}

void check_share(std::string_view name, double value) {
  if (value > 1 && value < 100) {
    refuse(name, "be a share between 0 and 1",
           show(value) + " (for " + show(value) + "%, write " + show(value / 100) + ")");
  }
  if (!(value > 0 && value < 1)) refuse(name, "lie strictly between 0 and 1", show(value));
  if (std::min(value, 1 - value) < least_share * (1 - 1e-6)) {
    refuse(name, "be at least 1e-9 away from 0 and from 1", show(value));
  }
}

void check_positive(std::string_view name, double value) {
  if (!(value > 0 && std::isfinite(value))) refuse(name, "be positive and finite", show(value));
}

void check_range(std::string_view name, double value, double least, double most) {
  if (!(value >= least && value <= most)) {
    refuse(name, "be from " + show(least) + " to " + show(most), show(value));
  }
}

void check_tails(std::string_view name, Tails tails) {
  check_share(name, tails.lower);
  check_share(name, tails.upper);
  if (tails.lower >= tails.upper) {
    refuse(name, "be in increasing order", show(tails.lower) + " and " + show(tails.upper));
  }
}

void check_prior(const Prior& prior) {
  if (const auto* normal = std::get_if<NormalPrior>(&prior)) {
    if (!std::isfinite(normal->mean)) refuse("the prior's mean", "be finite", show(normal->mean));
    check_positive("the prior's sd", normal->sd);
  } else if (const auto* uniform = std::get_if<UniformPrior>(&prior)) {
    if (!(uniform->low < uniform->high)) {
      refuse("the prior's low", "be below its high",
             show(uniform->low) + " and " + show(uniform->high));
    }
  } else if (const auto* custom = std::get_if<CustomPrior>(&prior)) {
    require(static_cast<bool>(custom->log_density), "the prior's log_density must be a function");
  }
}

void check_chain(const ChainOptions& chain) {
  check_count("draws", chain.draws, 10, most_draws);
  check_count("burn_in", chain.burn_in, 0, most_draws);
}

void check_method(const Method& method) { std::visit(Checker{nullptr}, method); }

void check_method(const Method& method, const Target& target) {
  std::visit(Checker{&target}, method);
}

Target::Target(const Request& request)
    : content(request.content),
      confidence(request.confidence),
      coverage(request.coverage),
      support(request.support) {
  check_share("content", content);
  check_share("confidence", confidence);
  if (!(support.low < support.high)) {
    refuse("support", "be a low bound and a higher one",
           show(support.low) + " and " + show(support.high));
  }
  if (request.side != Side::two_sided) {
    require(coverage == Coverage::content, "coverage can be quantile only when side is two-sided");
    require(!request.tails, "tails can be given only when side is two-sided");
    (request.side == Side::upper ? above : below) = 1 - content;
    return;
  }
  below = above = (1 - content) / 2;
  if (!request.tails) return;
  const Tails given = *request.tails;
  check_tails("tails", given);
  if (std::abs(given.upper - given.lower - content) > 1e-12) {
    refuse("tails", "differ by the content, " + show(content),
           show(given.lower) + " and " + show(given.upper) + " (set content to their difference)");
  }
  if (std::abs(given.lower - below) > 1e-12) {
    below = given.lower;
    above = 1 - given.upper;
  }
}

}  // namespace caltol::detail
