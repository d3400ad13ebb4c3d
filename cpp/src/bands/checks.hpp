// Whether the data speak against a band's model, or against the band itself.
#pragma once

#include <cstddef>
#include <span>

#include "bands/data.hpp"

namespace caltol::detail {

// Refuses a band whose limits overflow at an end of the data.
void check_bounded(const BandModel& model, const BandData& data);

// A union of BandNote bits. The residuals are standardised, and in the data's order.
std::size_t band_doubts(const BandModel& model, const BandData& data, const Target& target,
                        std::span<const double> residuals);

}  // namespace caltol::detail
