// Wilks's limits, which other methods also fall back to.
#pragma once

#include "driver/plan.hpp"
#include "methods/wilks_ranks.hpp"

namespace caltol::detail {

void set_order_statistics(const WilksRanks& ranks, const Fit& job);

}  // namespace caltol::detail
