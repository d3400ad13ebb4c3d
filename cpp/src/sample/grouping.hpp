// Grouping by counting and hashing: labels become codes, and values are dealt out by their code.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "caltol/samples.hpp"

namespace caltol::detail {

using Code = std::uint32_t;

// Texts in one buffer: text i is bytes [offsets[i], offsets[i + 1]), or [starts[i], stops[i]), or
// with neither the i-th run of `width` bytes.
struct Texts {
  const char* bytes;
  std::size_t count;
  std::size_t width;
  const std::int64_t* offsets;
  const std::uint32_t* starts = nullptr;
  const std::uint32_t* stops = nullptr;

  [[nodiscard]] std::string_view operator[](std::size_t i) const {
    if (starts != nullptr) return {bytes + starts[i], stops[i] - starts[i]};
    if (offsets == nullptr) return {bytes + i * width, width};
    return {bytes + offsets[i], static_cast<std::size_t>(offsets[i + 1] - offsets[i])};
  }
};

// Labels of different kinds differ, even if their bytes are the same.
struct Label {
  std::string_view text;
  std::uint8_t kind = 0;
};

// Labels that each lie in a place of their own. Several threads read them at once.
struct ScatteredLabels {
  const void* source;
  std::size_t count;
  Label (*read)(const void* source, std::size_t i);

  [[nodiscard]] Label operator[](std::size_t i) const { return read(source, i); }
};

// Numbers the distinct labels in the order in which they first appear, and returns those places.
std::vector<std::size_t> encode(const Texts& labels, std::span<Code> codes);
std::vector<std::size_t> encode(const ScatteredLabels& labels, std::span<Code> codes);

// Writes the values by increasing code, and within a code in their own order, and returns how many
// have each code. A label's code is its distance from `least`, and must be below `codes`.
template <class Number>
std::vector<std::size_t> group(const Samples::View& values, std::span<const Number> labels,
                               Number least, std::size_t codes, std::span<double> grouped);

}  // namespace caltol::detail
