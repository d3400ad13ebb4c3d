/// @file
/// A view of a table of numbers.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "caltol/samples.hpp"

namespace caltol {

/// Rows of numbers in the caller's memory, which must outlive the view and is never written to.
struct Rows {
  /// Consecutive rows of `columns` values each.
  [[nodiscard]] static Rows of(std::span<const double> values, std::size_t columns = 1);

  /// The same rows with marks. A model that has no form for them refuses the call.
  [[nodiscard]] Rows with(Samples::Marks given) const;

  const double* data;
  std::size_t count;
  std::size_t columns;
  std::ptrdiff_t row_stride;
  std::ptrdiff_t column_stride;
  /// What errors call each column; when empty, its number from 0.
  std::span<const std::string> names = {};
  /// Each is empty, or has an element for each row. For a band, the flags are those of `y`.
  Samples::Marks marks = {};

  [[nodiscard]] double operator()(std::size_t row, std::size_t column) const {
    return data[static_cast<std::ptrdiff_t>(row) * row_stride +
                static_cast<std::ptrdiff_t>(column) * column_stride];
  }
};

}  // namespace caltol
