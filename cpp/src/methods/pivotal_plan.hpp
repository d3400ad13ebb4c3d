// The plan of the default method.
#pragma once

#include "methods/plan.hpp"
#include "pivotal/family.hpp"

namespace caltol::detail {

// Whether the limits are the assumption about the tail and little else.
bool is_deep(const Target& target, std::size_t n, const WilksRanks& wilks);

// Hints take a simulation of their own, which a caller that ignores them can spare.
enum class WithHints : bool { no, yes };

PlanPointer pivotal_plan(const Family& tails, const Target& target, std::size_t n,
                         WithHints with_hints = WithHints::yes);

// The same, and for samples in lots too.
PlanPointer pivotal_plan_with_lots(const Family& tails, const Target& target, std::size_t n);

}  // namespace caltol::detail
