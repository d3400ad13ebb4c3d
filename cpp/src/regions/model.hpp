// All that a fitted region knows.
#pragma once

#include <cstddef>
#include <vector>

#include "caltol/interval.hpp"
#include "caltol/region.hpp"
#include "math/matrix.hpp"

namespace caltol::detail {

// A point is standardised as (x - centre) / unit, or the same of log x.
struct RegionModel {
  [[nodiscard]] bool is_box() const { return root.columns() == 0; }
  [[nodiscard]] Support support(std::size_t column) const {
    return floors.empty() ? Support{} : Support{floors[column], ceilings[column]};
  }

  std::size_t n = 0;
  std::size_t notes = 0;
  bool on_logs = false;
  double radius = 0;
  double achieved_confidence = Interval::none;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> centre;
  std::vector<double> unit;    // 0 for a constant column
  Matrix root;                 // an ellipsoid's: the Cholesky factor of the standardised covariance
  std::vector<double> floors;  // a box's support for each column; empty if it has none
  std::vector<double> ceilings;

  template <class Self, class Visitor>
  static void visit(Self& self, Visitor& visitor) {
    visitor(self.n, self.notes, self.on_logs, self.radius, self.achieved_confidence, self.lower,
            self.upper, self.centre, self.unit, self.root);
    if (visitor.version() > 1) visitor(self.floors, self.ceilings);
  }
};

}  // namespace caltol::detail
