// Whether a sample could be from a family: the Anderson-Darling test, with fitted parameters.
#pragma once

#include <cstdint>
#include <span>

#include "caltol/interval.hpp"

namespace caltol::detail {

enum class Distribution : std::uint8_t { normal, lognormal, gamma, weibull };

// The fewest uncensored values that are tested.
inline constexpr std::size_t least_checked = 4;

struct FamilyCheck {
  double statistic = Interval::none;
  double pvalue = Interval::none;
  double first = Interval::none;  // the parameters, as in Interval::parameters
  double second = Interval::none;
  Status status = Status::ok;
};

// The statistic is of the values as they are. For the p-value, tied ones are first spread over
// their rounding cells. Censored ones (left for a gamma, right for a Weibull) are spread evenly
// over the share of the fitted population that lies beyond their bounds. NaNs are left out.
void check_family(const Samples& samples, Censoring censoring, Distribution family,
                  std::span<FamilyCheck> checks);

}  // namespace caltol::detail
