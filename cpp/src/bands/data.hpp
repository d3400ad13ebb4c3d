// A band's rows: checked, scaled, and in an order that does not depend on the one they came in.
#pragma once

#include <vector>

#include "bands/model.hpp"

namespace caltol::detail {

struct BandData {
  // Sets the model's n, ranges, origin, unit and step. It needs at least `least` rows.
  BandData(const Rows& x, std::span<const double> y, NanPolicy nan_policy, std::size_t least,
           BandModel& model);

  // Spreads rounded responses over their cells: evenly if they are at one point, and else in a
  // sequence along x, so that a run of equal ones does not pass for no spread. Then it deals the
  // responses at each point, so that any stretch of them is like the rest.
  // False if it changed nothing.
  bool untie(const BandModel& model);

  Matrix points;                 // sorted by their covariates
  std::vector<double> observed;  // as they were given
  std::vector<double> response;  // on the model's scale
};

}  // namespace caltol::detail
