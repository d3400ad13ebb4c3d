// The fit of samples whose lots have lots within them.
#pragma once

#include <functional>
#include <span>

#include "caltol/interval.hpp"

namespace caltol::detail {

// Fits samples that have one level of lots.
using FitLevel = std::function<BatchSummary(const Samples&, std::span<Interval>)>;

BatchSummary summary_of(std::span<const Interval> intervals);

// The outermost lots are the independent ones. A few of them may agree by chance while those within
// them differ, so each limit is the furthest of those that the levels give, each taken alone.
BatchSummary fit_nested(const Samples& samples, std::span<Interval> intervals,
                        const FitLevel& fit_level);

}  // namespace caltol::detail
