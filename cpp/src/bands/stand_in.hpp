// The points on which a band's factor is simulated: its own, or fewer that stand in for them.
#pragma once

#include "bands/design.hpp"

namespace caltol::detail {

struct StandIn {
  Matrix points;
  BandDesign design;
};

// The points are scaled and in order.
StandIn stand_in_for(const BandDesign& design, const Matrix& points);

}  // namespace caltol::detail
