// Dense linear algebra, for many rows and few columns.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "kernels/tile.hpp"

namespace caltol::detail {

// Stored by columns.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns) { reset(rows, columns); }

  // All zeros; it keeps its memory.
  void reset(std::size_t rows, std::size_t columns) {
    rows_ = rows;
    columns_ = columns;
    values_.assign(rows * columns, 0);
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  double& operator()(std::size_t row, std::size_t column) { return values_[column * rows_ + row]; }
  double operator()(std::size_t row, std::size_t column) const {
    return values_[column * rows_ + row];
  }
  std::span<double> operator[](std::size_t column) { return {&values_[column * rows_], rows_}; }
  std::span<const double> operator[](std::size_t column) const {
    return {&values_[column * rows_], rows_};
  }
  [[nodiscard]] Columns all_columns() const { return {values_.data(), rows_, columns_}; }
  std::span<double> values() { return values_; }
  [[nodiscard]] std::span<const double> values() const { return values_; }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<double> values_;
};

double sum_of(std::span<const double> values);
double dot(std::span<const double> a, std::span<const double> b);

// to += factor * from
void add_scaled(std::span<double> to, double factor, std::span<const double> from);

// out = A' b
void dot_products(const Matrix& a, std::span<const double> b, std::span<double> out);

// The upper triangle of A' B, for two matrices of one shape. What lies under it is of no use.
void upper_products(const Matrix& a, const Matrix& b, Matrix& out);

// to -= A factors
void subtract_columns(std::span<double> to, const Matrix& a, std::span<const double> factors);

// The first columns of `out` become those of A, with each row times its weight.
void weigh_rows(const Matrix& a, std::span<const double> weights, Matrix& out);

// The diagonal of A (R' R)^-1 A', with the upper triangle of R.
void row_leverages(const Matrix& a, const Matrix& r, Tile& scratch, std::span<double> out);

// A = Q R by Gram-Schmidt, twice over, which is as stable as Householder's method. A becomes Q,
// scaled so that each column's mean square is 1. Returns the number of columns before the first
// that those before it leave under `tolerance` of its length.
std::size_t orthogonalise(Matrix& a, Matrix& r, double tolerance);

// From the upper triangle of a symmetric matrix to the upper R with A = R' R, in place. It returns
// as orthogonalise does.
std::size_t cholesky(Matrix& a, double tolerance = 0);

// With the upper triangle of R, each in place: R' x = b; R x = b; and R' R x = b.
void solve_lower(const Matrix& r, std::span<double> b);
void solve_upper(const Matrix& r, std::span<double> b);
void solve_both(const Matrix& r, std::span<double> b);

}  // namespace caltol::detail
