// Whether the data speak against a band's model, or against the band itself.
#pragma once

#include <cstddef>
#include <span>

#include "bands/data.hpp"

namespace caltol::detail {

// `leftover` is the root mean square of the residuals of least squares, on the model's scale.
void check_not_perfect(const BandModel& model, double leftover);

// Throws unless the default found its limits on the residuals.
void check_residuals_fitted(Status status);

// Refuses a band whose limits overflow at an end of the data.
void check_bounded(const BandModel& model, const BandData& data);

// To the model's notes. The residuals are standardised and in the data's order; NaN is passed over.
void add_doubts(BandModel& model, const BandData& data, const Target& target,
                std::span<const double> residuals);

}  // namespace caltol::detail
