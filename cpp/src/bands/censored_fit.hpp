// Fits a band to responses of which some are only bounds.
#pragma once

#include <array>
#include <vector>

#include "bands/censored_surface.hpp"
#include "bands/data.hpp"
#include "bands/design.hpp"
#include "pivotal/family.hpp"

namespace caltol::detail {

inline double hidden_side_of(const Target& target) {
  return target.censoring == Censoring::left ? -1 : 1;
}

// The skew of the default's likelihood that suits the data best.
Errors likeliest_errors(const BandDesign& design, const BandData& data, double hidden_side);

// From the default's limits on the residuals, which it returns, and their Kaplan-Meier quantiles.
// An edge that the bounds hide is infinite.
Interval find_censored_edges(PlainLimits& limits, std::span<const double> residuals,
                             std::span<const bool> censored, const Target& target,
                             std::array<Edge, 2>& edges);

// Its functions are chosen on the uncensored rows, which must show them all.
BandDesign censored_design(const BandOptions& options, const Rows& x, const BandData& data);

// Sets the model's surface and, for a Gibbs band, its edges and local limits. It returns the
// standardised residuals, with each censored one put somewhere beyond its bound.
std::vector<double> fit_censored(BandModel& model, const BandData& data, const BandDesign& design,
                                 const Target& target, const Family& tails);

// For the normal band: how far a limit lies from the trend, in units of the spread.
double censored_normal_reach(const BandModel& model, const TrendAndSpread::Point& fit, double sign);

}  // namespace caltol::detail
