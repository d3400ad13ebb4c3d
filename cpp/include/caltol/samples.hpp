/// @file
/// A view of many samples.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <variant>

namespace caltol {

namespace detail {
class SampleReader;
}

/// A vector, array or span of floats. A float that stands for a short decimal, such as 10.1, is
/// fitted as that decimal, and the limits hold both.
template <class Values>
concept Floats = std::convertible_to<const Values&, std::span<const float>>;

/// Many samples in the caller's memory, which must outlive the view and is never written to.
class Samples {
 public:
  /// The address of a first value, of either precision.
  using Pointer = std::variant<const double*, const float*>;

  /// Where one sample lies: value `i` is `data[i * stride]`.
  struct View {
    Pointer data;
    std::size_t size;
    std::ptrdiff_t stride;
  };

  /// What is known of each value besides its size. Each is empty, or has an element for every
  /// value, sample after sample; for `ragged` samples, at the value's own index.
  struct Marks {
    std::span<const bool> censored;       ///< True where the value is only a bound.
    std::span<const std::uint32_t> lots;  ///< Equal numbers are one lot.
    /// Further levels of lots within those, from the outermost in. A number need tell an inner lot
    /// only from the others in its own outer one.
    std::span<const std::span<const std::uint32_t>> inner_lots = {};
  };

  /// One of the axes along which the samples of an array lie.
  struct Axis {
    std::size_t count;
    std::ptrdiff_t stride;
  };

  /// One sample.
  [[nodiscard]] static Samples one(std::span<const double> x) {
    return strided(x.data(), 1, x.size(), 0, 1);
  }
  [[nodiscard]] static Samples one(std::span<const float> x) {
    return strided(x.data(), 1, x.size(), 0, 1);
  }

  /// Consecutive samples of `size` values each.
  [[nodiscard]] static Samples rows(std::span<const double> values, std::size_t size);

  /// Value `i` of sample `s` is `data[s * sample_stride + i * value_stride]`.
  [[nodiscard]] static Samples strided(Pointer data, std::size_t count, std::size_t size,
                                       std::ptrdiff_t sample_stride, std::ptrdiff_t value_stride);

  /// The samples of an array with any number of axes; the last of `axes` runs fastest.
  [[nodiscard]] static Samples array(Pointer data, std::span<const Axis> axes, std::size_t size,
                                     std::ptrdiff_t value_stride);

  /// Sample `s` is `values[offsets[s]]` up to, and without, `values[offsets[s + 1]]`.
  [[nodiscard]] static Samples ragged(std::span<const double> values,
                                      std::span<const std::size_t> offsets);

  /// The same for floats.
  template <Floats Values>
  [[nodiscard]] static Samples ragged(const Values& values, std::span<const std::size_t> offsets) {
    const std::span<const float> all(values);
    return ragged_at(all.data(), all.size(), offsets);
  }

  /// The same samples with marks. A method that has no form for them refuses the call.
  [[nodiscard]] Samples with(Marks marks) const;

  /// The marks of all samples.
  [[nodiscard]] const Marks& marks() const noexcept { return marks_; }

  /// The marks of sample number `index`, without any inner lots.
  [[nodiscard]] Marks marks(std::size_t index) const;

  /// Where that sample's marks start among those of all.
  [[nodiscard]] std::size_t first_mark(std::size_t index) const {
    return is_ragged() ? offsets_[index] : index * size_;
  }

  /// The number of samples.
  [[nodiscard]] std::size_t count() const noexcept { return count_; }

  /// Whether the view was made by `ragged`.
  [[nodiscard]] bool is_ragged() const noexcept { return !offsets_.empty(); }

  /// Sample number `index`, which must be below `count()`.
  [[nodiscard]] View operator[](std::size_t index) const {
    const std::ptrdiff_t start = start_of(index);
    return {std::visit([&](const auto* data) { return Pointer(data + start); }, data_),
            is_ragged() ? offsets_[index + 1] - offsets_[index] : size_, value_stride_};
  }

 private:
  friend class detail::SampleReader;

  explicit Samples(Pointer data) : data_(data) {}

  static Samples ragged_at(Pointer data, std::size_t size, std::span<const std::size_t> offsets);

  [[nodiscard]] std::ptrdiff_t start_of(std::size_t index) const {
    if (is_ragged()) return static_cast<std::ptrdiff_t>(offsets_[index]);
    return axes_.empty() ? static_cast<std::ptrdiff_t>(index) * sample_stride_
                         : start_in_array(index);
  }

  [[nodiscard]] std::ptrdiff_t start_in_array(std::size_t index) const;

  Pointer data_;
  std::size_t count_ = 0;
  std::size_t size_ = 0;
  std::ptrdiff_t sample_stride_ = 0;
  std::ptrdiff_t value_stride_ = 1;
  std::span<const std::size_t> offsets_;
  std::span<const Axis> axes_;
  Marks marks_;
};

}  // namespace caltol
