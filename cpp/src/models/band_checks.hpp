// Whether the data speak against a band's model, or against the band itself.
#pragma once

#include <cstddef>
#include <span>

#include "models/band_data.hpp"

namespace caltol::detail {

// A union of BandNote bits. The residuals are standardised, and in the data's order.
std::size_t band_doubts(const BandModel& model, const BandData& data, const Target& target,
                        std::span<const double> residuals);

}  // namespace caltol::detail
