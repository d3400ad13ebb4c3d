#include "methods/procedure.hpp"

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

void check_marks(const Procedure& procedure, Takes carried) {
  const Takes takes = procedure.takes();
  require(!carried.both || takes.both,
          "censored values cannot be combined with lots: no method has a form for both");
  const char* refused = carried.censoring && !takes.censoring ? "censored values"
                        : carried.lots && !takes.lots         ? "lots"
                                                              : nullptr;
  if (refused == nullptr) return;
  throw std::invalid_argument(std::string(procedure.name()) + " has no form for " + refused);
}

}  // namespace caltol::detail
