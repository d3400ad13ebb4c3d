/// @file
/// Shelf life by ICH Q1E: when the mean of the lots that were studied may leave a specification.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "caltol/controls.hpp"
#include "caltol/request.hpp"
#include "caltol/rows.hpp"

namespace caltol {

/// With one finite bound the mean's confidence limit is one-sided, and with two it is two-sided.
struct ShelfLifeRequest {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  double confidence = 0.95;   ///< From 0.5.
  double poolability = 0.25;  ///< Lots are pooled where a test's p-value is at least this.
  Transform transform = Transform::none;
  NanPolicy nan_policy = NanPolicy::raise;  ///< Or omit.
  /// What errors call each lot, by its number; when empty, that number.
  std::span<const std::string> lot_names = {};
};

/// What the lots' lines were allowed to share. The numbers never change.
enum class Pooling : std::uint8_t { pooled = 0, common_slope = 1, separate = 2 };

/// One lot's line under the chosen model. With the log transform, it is that of the logarithms.
struct LotLine {
  std::uint32_t lot;  ///< Its number in `Rows::marks`; 0 without lots.
  std::size_t n;      ///< Its own values.
  double last;        ///< The latest time at which it was seen.
  double intercept;
  double slope;
  /// The confidence limits lie `hypot(margin, slope_margin * (x - centre))` from the line.
  double centre;
  double margin;
  double slope_margin;
  /// When a limit first meets the specification: 0 if it is outside at the first time in the data,
  /// and infinity if it never does.
  double time;
};

/// A p-value is NaN where its test was not made.
struct ShelfLife {
  double time;  ///< The least of the lots'.
  Pooling model;
  std::size_t worst;  ///< The place in `lines` of the lot that sets the time.
  double slope_pvalue;
  double intercept_pvalue;
  double curvature_pvalue;     ///< Of a square term that the lots' own lines share.
  std::vector<LotLine> lines;  ///< In the order of the lots' numbers.
};

/// Of `y` along the times in storage `x`: one column, whose marks give the lots.
///
/// It throws `SampleTooSmallError` or `std::invalid_argument`.
[[nodiscard]] ShelfLife shelf_life(const Rows& x, std::span<const double> y,
                                   const ShelfLifeRequest& request, const Controls& controls = {});

}  // namespace caltol
