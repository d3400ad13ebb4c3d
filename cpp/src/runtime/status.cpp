#include "runtime/status.hpp"

#include <string>

#include "caltol/errors.hpp"

namespace caltol {

std::string_view explain(Status status) {
  switch (status) {
    case Status::ok:
      return "";
    case Status::too_small:
      return "the sample has too few values for this method";
    case Status::has_nan:
      return "the sample contains NaN";
    case Status::has_infinity:
      return "the sample contains an infinite value";
    case Status::constant:
      return "the sample is constant, and this method needs spread";
    case Status::outside_support:
      return "the sample has a value outside the stated support";
    case Status::not_positive:
      return "the sample has a value of zero or less, and this method or transform needs positive "
             "values";
    case Status::tied:
      return "ties at the end of the sample leave no usable scale";
    case Status::no_rate:
      return "no learning rate that was tried reaches the confidence; for a GridSearch, add "
             "smaller etas";
    case Status::drifted_to_zero:
      return "Robbins-Monro drifted to a learning rate of zero; use Bootstrap (gibbs-bootstrap), "
             "which solves the same equation without steps, or GridSearch";
    case Status::prior_conflict:
      return "the prior leaves no room for the quantile, or for the lower quantile to lie below "
             "the upper one";
    case Status::too_few_detects:
      return "too few of the values are uncensored";
    case Status::one_lot:
      return "all values are from one lot, which shows nothing of how lots differ; for a claim "
             "about that lot alone, leave the lots out";
    case Status::too_few_lots:
      return "fewer than 2 lots have an uncensored value, which shows too little of how lots "
             "differ; for a claim about one lot, fit that lot alone with wilks";
    case Status::overflow:
      return "the limits or the learning rate overflow double precision; rescale the values or eta";
  }
  return "unknown status";
}

void detail::throw_unless_ok(Status status, std::string_view cause) {
  if (status == Status::ok) return;
  const std::string message =
      "x cannot be fitted: " + std::string(cause.empty() ? explain(status) : cause);
  if (status == Status::no_rate || status == Status::drifted_to_zero)
    throw CalibrationError(message);
  throw std::invalid_argument(message);
}

}  // namespace caltol
