#include "methods/procedure.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace caltol::detail {

// Declared here for each alternative of Method, so that no list of the methods is kept.
template <class Options>
ProcedurePointer procedure_of(const Options& options) {
  ProcedurePointer procedure(const Options&);
  return procedure(options);
}

ProcedurePointer procedure_for(const Method& method) {
  return std::visit([](const auto& options) { return procedure_of(options); }, method);
}

void Procedure::require_one_side(const Target& target) const {
  if (!target.two_sided()) return;
  throw std::invalid_argument(std::string(name()) +
                              " gives one-sided limits only: side must be upper or lower");
}

void Procedure::require_equal_tails(const Target& target) const {
  if (!target.two_sided() || target.equal_tails()) return;
  throw std::invalid_argument(
      std::string(name()) +
      " limits are symmetric, so they take no unequal tails: use wilks or gibbs");
}

std::size_t least_values(const Procedure& procedure, const Target& target) {
  constexpr std::size_t least_serial = 10;  // fewer cannot show how alike neighbours are
  return std::max(procedure.least_size(target), target.serial ? least_serial : 0);
}

void check_marks(const Procedure& procedure, Takes carried, const Request& request) {
  require(!request.serial || !carried.lots,
          "serial cannot be combined with lots; give the lots alone, which allows for values that "
          "are alike within each");
  const Takes takes = procedure.takes();
  const auto refuse_for = [&](const std::string& what, const char* others) {
    throw std::invalid_argument(std::string(procedure.name()) + " has no form for " + what +
                                "; use " + others);
  };
  if (request.prediction && !takes.predicts)
    refuse_for("prediction limits", "gibbs, wilks, normal, lognormal or gamma");
  require(!request.prediction || !carried.lots || FutureValues(*request.prediction).is_one(),
          "in lots, prediction limits are for one value from a new lot: future and occasions must "
          "be 1");
  if ((carried.lots || request.serial) && !takes.lots)
    refuse_for(request.serial ? "serial values" : "lots", "gibbs, normal or lognormal");
  if (!carried.censoring) return;
  if ((carried.lots || request.serial) && !takes.both)
    refuse_for("censored values that are not independent",
               "gibbs, or the calibrated normal or lognormal");
  if (takes.censoring && takes.only_side.value_or(request.censoring) == request.censoring) return;
  if (request.censoring == Censoring::left)
    refuse_for("censored values that lie below their bounds",
               "gibbs, wilks, normal, lognormal or gamma; or if they are run-outs, set censoring "
               "to right (above their bounds)");
  refuse_for("censored values that lie above their bounds",
             "gibbs, wilks, normal, lognormal or weibull");
}

}  // namespace caltol::detail
