// Whether a sample could be from a family: the Anderson-Darling test, with fitted parameters.
#pragma once

#include <vector>

#include "caltol/checks.hpp"

namespace caltol::detail {

// The statistic is that of the values as they are. For the p-value, tied values are first spread
// over their rounding cells. The censored values, whose `bounds` are given, are spread evenly over
// the share of the fitted population that lies beyond each bound. No value may be NaN.
FamilyCheck check_family(Distribution family, std::vector<double> detects,
                         std::vector<double> bounds = {}, Censoring censoring = Censoring::left);

// The outcome of a check that could not be made.
template <class Outcome = Check>
Outcome not_made(CheckStatus cause) {
  Outcome outcome;
  outcome.status = cause;
  return outcome;
}

}  // namespace caltol::detail
