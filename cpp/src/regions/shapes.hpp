// The two ways to measure how far a row lies from the others.
#pragma once

#include <span>
#include <vector>

#include "regions/model.hpp"
#include "regions/rows.hpp"

namespace caltol::detail {

// Both take standardised rows. `floors` are the variances that rounding hides, one for each column;
// with them, no row's absence leaves a column constant.
//
// With `left_out`, the rows are those of the fit, and each is measured as if it had not been there.

class BoxDistance {
 public:
  BoxDistance(const RegionRows& rows, std::span<const double> floors, std::span<const Side> sides);

  void measure(Matrix& block, bool left_out, std::span<double> distances) const;

  // Sets the standardised limits at the model's radius.
  void set_limits(RegionModel& model) const;

 private:
  // The squares and the count on one side of a column's mean.
  struct Half {
    double squares;
    double count;
  };

  struct Column {
    Half below;
    Half above;
    double reach;  // the sum of the distances on either side
    double floor;
    Side side;
    bool is_constant;  // and so adds nothing to any distance
  };

  [[nodiscard]] double scale(const Column& column, bool upper) const;

  double n_;
  std::vector<Column> columns_;
};

// The sums of the products of the columns, in an upper triangle.
Matrix scatter_of(const RegionRows& rows);

class EllipsoidDistance {
 public:
  EllipsoidDistance(Matrix scatter, std::size_t n, std::span<const double> floors);

  void measure(Matrix& block, bool left_out, std::span<double> distances) const;

  // Sets the standardised limits at the model's radius, and its root.
  void set_limits(RegionModel& model) const;

 private:
  double n_;
  Matrix root_;  // of the covariance
};

}  // namespace caltol::detail
