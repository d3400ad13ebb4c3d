// Whether a band's log spread is to stay straight, although there are rows enough for it to bend.
//
// The trend has a multiple of the spread in it. Where that multiple is large, as it is in growth
// with a constant relative error, the chance bends of a fitted spread get into the trend. The fit
// then takes too little of the multiple, and the trend falls short at both ends.
#pragma once

#include <span>

#include "bands/design.hpp"

namespace caltol::detail {

// From a design of one covariate whose spread bends. It becomes the one with a straight log spread
// if y clearly curves with that, and shows no sign of the bends.
BandDesign straightened_if_suited(BandDesign bent, const Matrix& points, std::span<const double> y);

}  // namespace caltol::detail
