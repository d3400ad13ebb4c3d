#include "bands/basis.hpp"

#include <algorithm>

#include "runtime/parallel.hpp"

namespace caltol::detail {

std::size_t distinct_count(std::span<const double> sorted) {
  std::size_t count = 1;
  for (std::size_t i = 1; i < sorted.size(); ++i) count += sorted[i] > sorted[i - 1] ? 1U : 0U;
  return count;
}

Basis Basis::polynomial(std::size_t covariates, std::size_t degree) {
  Basis basis;
  basis.size_ = 1 + covariates * degree;
  return basis;
}

// Each inner knot is a distinct value of the data, so that they can tell the splines apart.
Basis Basis::spline(std::span<const double> sorted, std::size_t size) {
  Basis basis;
  std::vector<double>& knots = basis.knots_;
  for (std::size_t j = 0; j < size; ++j) {
    const double knot = sorted[(j * (sorted.size() - 1) + (size - 1) / 2) / (size - 1)];
    if (knots.empty() || knot > knots.back()) knots.push_back(knot);
  }
  if (knots.size() == 2 && size > 2) {  // most values are at the ends
    const auto inner = std::ranges::upper_bound(sorted, knots.front());
    if (*inner < knots.back()) knots.insert(knots.begin() + 1, *inner);
  }
  size = basis.size_ = knots.size();
  // The slopes agree at each inner knot, and the curvature is 0 at the ends.
  const auto width = [&](std::size_t j) { return knots[j + 1] - knots[j]; };
  Matrix system(size, size);
  basis.curvatures_.reset(size, size);
  system(0, 0) = system(size - 1, size - 1) = 1;
  for (std::size_t j = 1; j + 1 < size; ++j) {
    system(j, j) = (width(j - 1) + width(j)) / 3;
    if (j > 1) system(j - 1, j) = width(j - 1) / 6;
    basis.curvatures_(j, j - 1) = 1 / width(j - 1);
    basis.curvatures_(j, j + 1) = 1 / width(j);
    basis.curvatures_(j, j) = -1 / width(j - 1) - 1 / width(j);
  }
  cholesky(system);
  for (std::size_t j = 0; j < size; ++j) solve_both(system, basis.curvatures_[j]);
  return basis;
}

void Basis::plain_splines(double x, std::span<double> values) const {
  const auto piece = static_cast<std::size_t>(
      std::upper_bound(knots_.begin() + 1, knots_.end() - 1, x) - knots_.begin() - 1);
  const double width = knots_[piece + 1] - knots_[piece];
  const double right = (x - knots_[piece]) / width;
  const double left = 1 - right;
  // Beyond an end, each spline goes on in a straight line.
  const auto bend = [&](double share) {
    return width * width / 6 *
           (share < 0   ? -share
            : share > 1 ? 2 * (share - 1)
                        : share * (share * share - 1));
  };
  for (std::size_t j = 0; j < size_; ++j)
    values[j] = bend(left) * curvatures_(piece, j) + bend(right) * curvatures_(piece + 1, j);
  values[piece] += left;
  values[piece + 1] += right;
}

void Basis::plain(std::span<const double> point, std::span<double> values) const {
  if (is_spline()) {
    plain_splines(point[0], values);
  } else {
    for (std::size_t j = 1; j < size_; ++j) {
      values[j] = j <= point.size() ? point[j - 1]
                                    : 2 * point[0] * values[j - 1] - (j > 2 ? values[j - 2] : 1);
    }
  }
  values[0] = 1;
}

Matrix Basis::adapt(const Matrix& points, std::size_t& independent) {
  Matrix design(points.rows(), size_);
  std::vector<double> point(points.columns());
  std::vector<double> values(size_);
  for (std::size_t row = 0; row < points.rows(); ++row) {
    if (row % 65536 == 65535) checkpoint();
    for (std::size_t j = 0; j < point.size(); ++j) point[j] = points(row, j);
    plain(point, values);
    for (std::size_t j = 0; j < size_; ++j) design(row, j) = values[j];
  }
  independent = orthogonalise(design, triangle_, 1e-7);
  return design;
}

void Basis::operator()(std::span<const double> point, std::span<double> values) const {
  plain(point, values);
  solve_lower(triangle_, values.first(size_));
}

bool Basis::suits(std::size_t covariates) const {
  const auto is_square = [](const Matrix& matrix, std::size_t size) {
    return matrix.rows() == size && matrix.columns() == size;
  };
  return size_ > 0 && is_square(triangle_, size_) && is_square(curvatures_, knots_.size()) &&
         (!is_spline() || (knots_.size() == size_ && size_ > 1 && covariates == 1));
}

}  // namespace caltol::detail
