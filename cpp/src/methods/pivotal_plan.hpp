// The plan of the default method.
#pragma once

#include "methods/plan.hpp"
#include "pivotal/family.hpp"

namespace caltol::detail {

PlanPointer pivotal_plan(const Family& tails, const Target& target, std::size_t n);

}  // namespace caltol::detail
