// A band's functions, on given points.
#pragma once

#include <cstddef>

#include "models/basis.hpp"

namespace caltol::detail {

struct BandDesign {
  // The bases are adapted to the points, which have a row each.
  BandDesign(Basis trend, Basis spread, const Matrix& points)
      : trend_basis(std::move(trend)),
        spread_basis(std::move(spread)),
        for_trend(trend_basis.adapt(points, independent)),
        for_spread(spread_basis.adapt(points, independent_in_spread)) {}

  [[nodiscard]] bool is_singular() const {
    return independent < trend_basis.size() || independent_in_spread < spread_basis.size();
  }

  std::size_t independent = 0;  // the trend's functions before the first that the others give
  std::size_t independent_in_spread = 0;
  Basis trend_basis;
  Basis spread_basis;
  Matrix for_trend;
  Matrix for_spread;
};

}  // namespace caltol::detail
