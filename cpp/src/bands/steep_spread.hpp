// A steep spread is most often a power of x, or of the trend, as a relative error is. Its logarithm
// then bends where a few functions of x cannot, and the fit is too narrow between its ends. So such
// a band is also kept beyond the bands of some rival fits, whose spreads have that form.
#pragma once

#include "bands/data.hpp"
#include "bands/design.hpp"

namespace caltol::detail {

// For a calibrated band of independent values. If its spread is steep, and the data rule out a
// constant one, this raises the model's local limits to those of each rival that they allow.
void cover_steep_spread(BandModel& model, const BandData& data, const BandDesign& design,
                        const Target& target, const Family& tails);

}  // namespace caltol::detail
