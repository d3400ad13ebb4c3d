#include "caltol/samples.hpp"

#include <algorithm>

#include "driver/checks.hpp"

namespace caltol {

Samples Samples::rows(std::span<const double> values, std::size_t size) {
  detail::require(size > 0 && values.size() % size == 0,
                  "size must be positive and divide the number of values");
  return strided(values.data(), values.size() / size, size, static_cast<std::ptrdiff_t>(size), 1);
}

Samples Samples::strided(Pointer data, std::size_t count, std::size_t size,
                         std::ptrdiff_t sample_stride, std::ptrdiff_t value_stride) {
  Samples samples;
  samples.data_ = data;
  samples.count_ = count;
  samples.size_ = size;
  samples.sample_stride_ = size == 0 ? 0 : sample_stride;
  samples.value_stride_ = value_stride;
  return samples;
}

Samples Samples::array(Pointer data, std::span<const Axis> axes, std::size_t size,
                       std::ptrdiff_t value_stride) {
  std::size_t count = 1;
  for (const Axis& axis : axes) count *= axis.count;
  Samples samples = strided(data, count, size, axes.size() == 1 ? axes[0].stride : 0, value_stride);
  if (axes.size() > 1 && size > 0) samples.axes_ = axes;
  return samples;
}

Samples Samples::ragged(std::span<const double> values, std::span<const std::size_t> offsets) {
  detail::require(
      !offsets.empty() && std::ranges::is_sorted(offsets) && offsets.back() <= values.size(),
      "offsets must not be empty, must not decrease, and must end within the values");
  Samples samples;
  samples.data_ = values.data();
  samples.count_ = offsets.size() - 1;
  samples.offsets_ = offsets;
  return samples;
}

Samples::View Samples::operator[](std::size_t index) const {
  std::ptrdiff_t start = is_ragged() ? static_cast<std::ptrdiff_t>(offsets_[index])
                                     : static_cast<std::ptrdiff_t>(index) * sample_stride_;
  std::size_t rest = index;
  for (auto axis = axes_.rbegin(); axis != axes_.rend(); ++axis) {
    start += static_cast<std::ptrdiff_t>(rest % axis->count) * axis->stride;
    rest /= axis->count;
  }
  return {std::visit([&](const auto* data) { return Pointer(data + start); }, data_),
          is_ragged() ? offsets_[index + 1] - offsets_[index] : size_, value_stride_};
}

}  // namespace caltol
