#include "runtime/checks.hpp"

#include <cmath>
#include <iomanip>
#include <locale>
#include <sstream>
#include <stdexcept>

namespace caltol::detail {

void refuse(std::string_view name, const std::string& rule, const std::string& got) {
  throw std::invalid_argument(std::string(name) + " must " + rule + "; got " + got);
}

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
  if (std::min(value, 1 - value) < 1e-9 * (1 - 1e-6)) {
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

void check_count(std::string_view name, std::size_t value, double least, double most) {
  check_range(name, static_cast<double>(value), least, most);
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

}  // namespace caltol::detail
