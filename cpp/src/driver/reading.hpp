// Reading the caller's values, whatever their precision and stride.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <variant>

#include "caltol/samples.hpp"
#include "driver/parallel.hpp"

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

inline std::size_t count_numbers(const Samples::View& view) {
  std::size_t count = 0;
  for_each_value(view, [&](double value) { count += std::isnan(value) ? 0U : 1U; });
  return count;
}

}  // namespace caltol::detail
