// The batch loop.
#pragma once

#include <span>

#include "caltol/interval.hpp"
#include "methods/procedure.hpp"

namespace caltol::detail {

// Groups the samples by size, plans each size once, and shares out the work.
BatchSummary fit_batch(const Samples& samples, std::span<Interval> intervals,
                       std::span<Calibration> calibrations, const Request& request,
                       const Procedure& procedure, const Controls& controls);

// For a lone sample, whose failure is an error.
void throw_unless_fitted(const Interval& interval, const Request& request, const Method& method);

// The cause of a status with its remedy, for values in lots or in time order: Wilks is none there.
std::string explain_for_dependent(Status status, const Request& request);

}  // namespace caltol::detail
