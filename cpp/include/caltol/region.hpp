/// @file
/// Tolerance regions: limits that several attributes of one unit meet at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "caltol/checks.hpp"
#include "caltol/controls.hpp"
#include "caltol/methods.hpp"
#include "caltol/request.hpp"
#include "caltol/rows.hpp"

namespace caltol {

namespace detail {
struct RegionModel;
}

enum class RegionShape : std::uint8_t {
  box,        ///< A pair of limits for each column.
  ellipsoid,  ///< The points within a Mahalanobis distance of the mean.
};

struct RegionOptions {
  RegionShape shape = RegionShape::box;
  /// For a box, a side for each column. When empty, all have the request's.
  std::vector<Side> sides = {};
  /// For a box, a support for each column. When empty, all have the request's.
  std::vector<Support> supports = {};
};

/// What the reader of a region should know. The numbers never change.
enum class RegionNote : std::uint8_t {
  extrapolated = 1,        ///< The radius is beyond every row's distance.
  deep_extrapolation = 2,  ///< Under 0.25 rows are expected outside.
  second_mode = 4,         ///< The radius is near a wide gap among the distances.
  not_normal = 8,          ///< Under `NormalTheory`, a column rejects a normal shape.
  contradicted = 16,       ///< Too many of the rows lie outside.
  clipped = 32,            ///< A limit was moved to the edge of the support.
  constant_column = 64,    ///< A column of a box is constant; see `Region::constant_columns`.
};

/// A fitted region. Copies are cheap, and every member is safe to call concurrently.
class Region {
 public:
  /// Opens what `state` gave, in this release or an earlier one.
  explicit Region(std::span<const double> state);
  explicit Region(std::shared_ptr<const detail::RegionModel> model) : model_(std::move(model)) {}

  /// The box, or the ellipsoid's bounding box. An open side is infinite.
  [[nodiscard]] const std::vector<double>& lower() const;
  [[nodiscard]] const std::vector<double>& upper() const;

  /// The greatest distance that is inside: Mahalanobis's, or for a box the largest of a point's
  /// coordinates, each over its column's scale on that side of the centre.
  [[nodiscard]] double radius() const;

  /// The mean, and for an ellipsoid the covariance, row after row. With the log transform they are
  /// those of the logarithms.
  [[nodiscard]] std::vector<double> centre() const;
  [[nodiscard]] std::vector<double> covariance() const;

  /// The columns of a box that were constant. Both limits of such a column are its value, if the
  /// rows are enough for Wilks's one-sided limit; with fewer rows its limits are open.
  [[nodiscard]] std::vector<std::size_t> constant_columns() const;

  /// Whether a point lies inside. One with a NaN does not.
  [[nodiscard]] bool contains(std::span<const double> point) const;
  void contains(const Rows& points, std::span<bool> inside, const Controls& controls = {}) const;

  /// Whether the region lies inside a specification, with a bound or an infinity for each column.
  [[nodiscard]] bool within(std::span<const double> low, std::span<const double> high) const;

  [[nodiscard]] std::size_t n() const;               ///< The number of rows used.
  [[nodiscard]] double achieved_confidence() const;  ///< For `Wilks`, exact; else NaN.
  [[nodiscard]] bool has(RegionNote note) const;     ///< Whether `note` applies.
  [[nodiscard]] std::vector<double> state() const;   ///< The whole region, as numbers to store.

 private:
  std::shared_ptr<const detail::RegionModel> model_;
};

/// The region that holds a share of the units, each a row of `x`, in all their columns at once.
///
/// `method` is a pivotal `Gibbs`; `Wilks`, which is exact for any population, and reads the
/// request's seed; or, for an ellipsoid, `NormalTheory`. The request's coverage must be content,
/// with equal tails. It throws `SampleTooSmallError` or `std::invalid_argument`.
[[nodiscard]] Region tolerance_region(const Rows& x, const Request& request = {},
                                      const Method& method = {}, const RegionOptions& options = {},
                                      const Controls& controls = {});

/// A region's limits under lighter assumptions, in the column where it lies furthest beyond the
/// normal region.
struct RegionAlternatives {
  Alternatives limits;
  std::size_t column;
};

/// Empty if no limit of `region` rests on the assumed tail, or if `Request::checks` is false. The
/// other arguments are those that the region was fitted with.
[[nodiscard]] std::optional<RegionAlternatives> alternatives_to(const Region& region, const Rows& x,
                                                                const Request& request = {},
                                                                const Method& method = {},
                                                                const RegionOptions& options = {},
                                                                const Controls& controls = {});

}  // namespace caltol
