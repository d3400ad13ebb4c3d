// The functions of the covariates from which a trend or a log spread is made.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "math/matrix.hpp"

namespace caltol::detail {

std::size_t distinct_count(std::span<const double> sorted);

// It takes covariates that are scaled to lie from -1 to 1. The first function is the constant.
class Basis {
 public:
  Basis() = default;

  // Linear in each covariate; or Chebyshev's polynomials in the only one. Degree 0 is the constant.
  static Basis polynomial(std::size_t covariates, std::size_t degree);

  // Natural cubic splines with up to `size` knots, evenly spaced in the ranks of sorted values.
  static Basis spline(std::span<const double> sorted, std::size_t size);

  // The same kind and number of functions, for other sorted values.
  [[nodiscard]] Basis moved_to(std::span<const double> sorted) const {
    return is_spline() ? spline(sorted, size_) : *this;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool is_spline() const { return !knots_.empty(); }

  // Makes the functions orthogonal on these points, a row each, and returns their values there.
  // `independent` receives the number of functions before the first that the others give.
  Matrix adapt(const Matrix& points, std::size_t& independent);

  // The adapted functions' values.
  void operator()(std::span<const double> point, std::span<double> values) const;

  // From the plain functions to the adapted ones.
  [[nodiscard]] const Matrix& triangle() const { return triangle_; }

  [[nodiscard]] bool suits(std::size_t covariates) const;

  template <class Self, class Visitor>
  static void visit(Self& self, Visitor& visitor) {
    visitor(self.size_, self.knots_, self.curvatures_, self.triangle_);
  }

 private:
  void plain(std::span<const double> point, std::span<double> values) const;
  void plain_splines(double x, std::span<double> values) const;

  std::size_t size_ = 1;
  std::vector<double> knots_;
  Matrix curvatures_;  // at each knot, of the spline that is 1 at a column's knot and 0 at the rest
  Matrix triangle_;
};

}  // namespace caltol::detail
