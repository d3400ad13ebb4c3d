// The plan of the default method.
#pragma once

#include "caltol/methods.hpp"
#include "methods/plan.hpp"

namespace caltol::detail {

PlanPointer pivotal_plan(const Pivotal& options, const Target& target, std::size_t n);

}  // namespace caltol::detail
