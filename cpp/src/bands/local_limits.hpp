// A real population changes its shape along x, and its spread in ways that no few functions follow.
// So an edge is kept beyond the default's limit on the residuals nearby.
#pragma once

#include <cstdint>
#include <span>

#include "math/matrix.hpp"
#include "pivotal/family.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

// What the limits must follow: only a spread's bends, or a change of shape too.
enum class Following : std::uint8_t { spread, shape };

// A row for each of some places: that place, and the two edges' limits. It is empty if the sample
// is too small to have parts. The residuals are in the order of their places.
Matrix local_limits(const Target& target, const Family& tails, std::span<const double> places,
                    std::span<const double> residuals, Following what);

// Minus infinity if there are none.
double local_limit(const Matrix& local, std::size_t end, double place);

}  // namespace caltol::detail
