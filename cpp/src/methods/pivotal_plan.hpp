// The plan of the default method.
#pragma once

#include "methods/plan.hpp"
#include "pivotal/family.hpp"

namespace caltol::detail {

// Whether the limits are the assumption about the tail and little else.
bool is_deep(const Target& target, std::size_t n, const WilksRanks& wilks);

PlanPointer pivotal_plan(const Family& tails, const Target& target, std::size_t n);

}  // namespace caltol::detail
