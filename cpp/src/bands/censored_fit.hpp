// Fits a band to responses of which some are only bounds.
#pragma once

#include <vector>

#include "bands/data.hpp"
#include "bands/design.hpp"
#include "pivotal/family.hpp"

namespace caltol::detail {

// Its functions are chosen on the uncensored rows, which must show them all.
BandDesign censored_design(const BandOptions& options, const Rows& x, const BandData& data);

// Sets the model's surface and, for a Gibbs band, its edges and local limits. It returns the
// standardised residuals, with each censored one put somewhere beyond its bound.
std::vector<double> fit_censored(BandModel& model, const BandData& data, const BandDesign& design,
                                 const Target& target, const Family& tails);

// For the normal band: how far a limit lies from the trend, in units of the spread.
double censored_normal_reach(const BandModel& model, const TrendAndSpread::Point& fit, double sign);

}  // namespace caltol::detail
