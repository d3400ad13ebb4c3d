// Reading the caller's values, whatever their precision and stride.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <variant>

#include "caltol/samples.hpp"
#include "kernels/kernels.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {

// Sends for the memory this many bytes on, which need not exist.
inline void prefetch([[maybe_unused]] const void* from, [[maybe_unused]] std::size_t bytes) {
#if defined(__GNUC__) || defined(__clang__)
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(from) + bytes));
#endif
}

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

// Reads the samples of a batch into tiles.
class SampleReader {
 public:
  explicit SampleReader(const Samples& samples) : samples_(samples) {}

  [[nodiscard]] std::size_t size(std::size_t index) const {
    const auto offsets = samples_.offsets_;
    return offsets.empty() ? samples_.size_ : offsets[index + 1] - offsets[index];
  }

  // Sends for a sample that will soon be read, and does not follow the last one in memory.
  void expect(std::size_t index) const {
    std::visit(
        [&](const auto* first) {
          const std::size_t bytes = std::min<std::size_t>(size(index), 64) * sizeof(*first);
          for (std::size_t at = 0; samples_.value_stride_ == 1 && at < bytes + 56; at += 64) {
            prefetch(first + samples_.start_of(index), at);
          }
        },
        samples_.data_);
  }

  // As gather. The tile has a spare row.
  void gather_tile(const std::array<std::size_t, lanes>& indices, std::size_t n,
                   double* tile) const {
    const std::ptrdiff_t stride = samples_.value_stride_;
    std::visit(
        [&]<class Pointer>(Pointer first) {
          std::array<Pointer, lanes> data{};
          bool whole = true;
          for (std::size_t lane = 0; lane < lanes; ++lane) {
            data[lane] = first + samples_.start_of(indices[lane]);
            whole = whole && size(indices[lane]) == n;
          }
          if (!whole) {
            for (std::size_t lane = 0; lane < lanes; ++lane) {
              gather_numbers(data[lane], size(indices[lane]), n, tile + lane);
            }
            return;
          }
          for (std::size_t i = 0; i < n; ++i) {
            // Where the samples are consecutive, this is the next tile.
            if (stride == 1) prefetch(data[lanes - 1], (n + i * lanes) * sizeof(*first));
            for (std::size_t lane = 0; lane < lanes; ++lane) {
              tile[i * lanes + lane] = data[lane][static_cast<std::ptrdiff_t>(i) * stride];
            }
          }
        },
        samples_.data_);
  }

 private:
  template <class Value>
  void gather_numbers(const Value* data, std::size_t size, std::size_t n, double* lane) const {
    std::size_t count = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const double value = data[static_cast<std::ptrdiff_t>(i) * samples_.value_stride_];
      lane[count * lanes] = value;
      count = std::min(n, count + (std::isnan(value) ? 0U : 1U));
    }
    for (; count < n; ++count) lane[count * lanes] = std::nan("");
  }

  const Samples& samples_;
};

inline std::size_t count_numbers(const Samples::View& view) {
  std::size_t count = 0;
  for_each_value(view, [&](double value) { count += std::isnan(value) ? 0U : 1U; });
  return count;
}

}  // namespace caltol::detail
