// A real population changes its shape along x, and its spread in ways that no few functions follow.
// So an edge is kept beyond the default's limit on the residuals nearby.
#pragma once

#include <cstdint>
#include <span>

#include "math/matrix.hpp"
#include "math/roots.hpp"
#include "pivotal/family.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

// What the limits must follow: only a spread's bends, or a change of shape too.
enum class Following : std::uint8_t { spread, shape };

struct Residuals {
  std::span<const double> values;
  std::span<const bool> censored = {};
};

// A row for each of some places: that place, and the two edges' limits. It is empty if the sample
// is too small to have parts. The residuals are in the order of their places.
Matrix local_limits(const Target& target, const Family& tails, std::span<const double> places,
                    Residuals residuals, Following what);

// Between increasing places, and constant beyond them; minus infinity if there are none.
double interpolate(std::span<const double> places, std::span<const double> values, double place);

inline double local_limit(const Matrix& local, std::size_t end, double place) {
  constexpr std::size_t first_edge = 1;  // the column after that of the places
  return local.rows() == 0 ? -infinity : interpolate(local[0], local[first_edge + end], place);
}

}  // namespace caltol::detail
