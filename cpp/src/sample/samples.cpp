#include "caltol/samples.hpp"

#include <algorithm>

#include "runtime/checks.hpp"

namespace caltol {

Samples Samples::rows(std::span<const double> values, std::size_t size) {
  detail::require(size > 0 && values.size() % size == 0,
                  "size must be positive and divide the number of values");
  return strided(values.data(), values.size() / size, size, static_cast<std::ptrdiff_t>(size), 1);
}

Samples Samples::strided(Pointer data, std::size_t count, std::size_t size,
                         std::ptrdiff_t sample_stride, std::ptrdiff_t value_stride) {
  Samples samples(data);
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
  return ragged_at(values.data(), values.size(), offsets);
}

Samples Samples::ragged_at(Pointer data, std::size_t size, std::span<const std::size_t> offsets) {
  detail::require(!offsets.empty() && std::ranges::is_sorted(offsets) && offsets.back() <= size,
                  "offsets must not be empty, must not decrease, and must end within the values");
  Samples samples(data);
  samples.count_ = offsets.size() - 1;
  samples.offsets_ = offsets;
  return samples;
}

std::ptrdiff_t Samples::start_in_array(std::size_t index) const {
  std::ptrdiff_t start = 0;
  for (auto axis = axes_.rbegin(); axis != axes_.rend(); ++axis) {
    start += static_cast<std::ptrdiff_t>(index % axis->count) * axis->stride;
    index /= axis->count;
  }
  return start;
}

Samples Samples::with(Marks marks) const {
  const std::size_t values = is_ragged() ? offsets_.back() : count_ * size_;
  const auto suits = [&](std::size_t size) {
    return size == 0 || size == values || (is_ragged() && size > values);
  };
  detail::require(suits(marks.censored.size()), "censored must have one flag for each value");
  detail::require(suits(marks.lots.size()), "lots must have one number for each value");
  Samples marked = *this;
  marked.marks_ = marks;
  return marked;
}

Samples::Marks Samples::marks(std::size_t index) const {
  const auto part = [&](auto all) {
    return all.empty() ? all : all.subspan(first_mark(index), (*this)[index].size);
  };
  return {part(marks_.censored), part(marks_.lots)};
}

}  // namespace caltol
