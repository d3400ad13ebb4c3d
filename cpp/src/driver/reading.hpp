// Reading the caller's values, whatever their precision and stride.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <variant>

#include "caltol/samples.hpp"
#include "driver/parallel.hpp"
#include "kernels/kernels.hpp"

namespace caltol::detail {

template <class F>
void for_each_value(const Samples::View& view, const F& visit) {
  constexpr std::size_t block = 1U << 18U;
  std::visit(
      [&](const auto* data) {
        const std::ptrdiff_t stride = view.stride;
        for (std::size_t first = 0; first < view.size; first += block) {
          if (first > 0) checkpoint();
          const std::size_t last = std::min(view.size, first + block);
          for (std::size_t i = first; i < last; ++i) {
            visit(static_cast<double>(data[static_cast<std::ptrdiff_t>(i) * stride]));
          }
        }
      },
      view.data);
}

// Copies the `n` values in use: all of them, or, if the view is longer, those that are not NaN.
// It writes exactly n even if another thread changes the values meanwhile.
inline void gather(const Samples::View& view, std::size_t n, double* to, std::size_t step) {
  std::size_t count = 0;
  if (n == view.size) {
    for_each_value(view, [&](double value) { to[step * count++] = value; });
    return;
  }
  for_each_value(view, [&](double value) {
    if (!std::isnan(value) && count < n) to[step * count++] = value;
  });
  while (count < n) to[step * count++] = std::nan("");
}

// The same for four samples of a batch, into a tile.
inline void gather_tile(const std::array<Samples::View, lanes>& views, std::size_t n,
                        double* tile) {
  if (std::ranges::any_of(views, [&](const Samples::View& view) { return view.size != n; })) {
    for (std::size_t lane = 0; lane < lanes; ++lane) gather(views[lane], n, tile + lane, lanes);
    return;
  }
  std::visit(
      [&]<class Pointer>(Pointer /*first*/) {
        std::array<Pointer, lanes> data{};
        for (std::size_t lane = 0; lane < lanes; ++lane)
          data[lane] = std::get<Pointer>(views[lane].data);
        const std::ptrdiff_t stride = views[0].stride;
        for (std::size_t i = 0; i < n; ++i) {
          for (std::size_t lane = 0; lane < lanes; ++lane) {
            tile[i * lanes + lane] = data[lane][static_cast<std::ptrdiff_t>(i) * stride];
          }
        }
      },
      views[0].data);
}

inline std::size_t count_numbers(const Samples::View& view) {
  std::size_t count = 0;
  for_each_value(view, [&](double value) { count += std::isnan(value) ? 0U : 1U; });
  return count;
}

}  // namespace caltol::detail
