#include "math/matrix.hpp"

#include <array>
#include <cmath>

namespace caltol::detail {
namespace {

constexpr std::size_t least_for_kernel = 32;  // values; fewer do not repay the call

// Four sums side by side, so that a term does not wait for the one before it.
template <class Term>
double sum_terms(std::size_t count, const Term& term) {
  std::array<double, 4> sums{};
  std::size_t i = 0;
  for (; i + 4 <= count; i += 4) {
    for (std::size_t slot = 0; slot < 4; ++slot) sums[slot] += term(i + slot);
  }
  for (; i < count; ++i) sums[0] += term(i);
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

}  // namespace

double sum_of(std::span<const double> values) {
  return sum_terms(values.size(), [&](std::size_t i) { return values[i]; });
}

double dot(std::span<const double> a, std::span<const double> b) {
  if (a.size() < least_for_kernel)
    return sum_terms(a.size(), [&](std::size_t i) { return a[i] * b[i]; });
  double sum = 0;
  kernels().products.dot_products({a.data(), a.size(), 1}, b.data(), &sum);
  return sum;
}

void add_scaled(std::span<double> to, double factor, std::span<const double> from) {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] += factor * from[i];
}

void dot_products(const Matrix& a, std::span<const double> b, std::span<double> out) {
  kernels().products.dot_products(a.all_columns(), b.data(), out.data());
}

void upper_products(const Matrix& a, const Matrix& b, Matrix& out) {
  out.reset(a.columns(), a.columns());
  kernels().products.upper_products(a.all_columns(), b.values().data(), out.values().data());
}

void subtract_columns(std::span<double> to, const Matrix& a, std::span<const double> factors) {
  kernels().products.subtract_columns(a.all_columns(), factors.data(), to.data());
}

void weigh_rows(const Matrix& a, std::span<const double> weights, Matrix& out) {
  kernels().products.weigh_rows(a.all_columns(), weights.data(), out.values().data());
}

void row_leverages(const Matrix& a, const Matrix& r, Tile& scratch, std::span<double> out) {
  kernels().products.row_leverages(a.all_columns(), r.values().data(),
                                   scratch.rows(leverage_scratch_rows * a.columns()), out.data());
}

std::size_t orthogonalise(Matrix& a, Matrix& r, double tolerance) {
  const auto n = static_cast<double>(a.rows());
  r.reset(a.columns(), a.columns());
  for (std::size_t j = 0; j < a.columns(); ++j) {
    const double length = std::sqrt(dot(a[j], a[j]) / n);
    for (std::size_t step = 0; step < 2 * j; ++step) {
      const double part = dot(a[step % j], a[j]) / n;
      add_scaled(a[j], -part, a[step % j]);
      r(step % j, j) += part;
    }
    r(j, j) = std::sqrt(dot(a[j], a[j]) / n);
    if (!(r(j, j) > tolerance * length)) return j;
    const double inverse = 1 / r(j, j);
    for (double& value : a[j]) value *= inverse;
  }
  return a.columns();
}

// Row by row, since the elements of a row do not wait for each other.
std::size_t cholesky(Matrix& a, double tolerance) {
  for (std::size_t j = 0; j < a.columns(); ++j) {
    const std::span<double> above = a[j].first(j);
    const double rest = a(j, j) - dot(above, above);
    if (!(rest > tolerance * tolerance * a(j, j))) return j;
    a(j, j) = std::sqrt(rest);
    const double inverse = 1 / a(j, j);
    for (std::size_t k = j + 1; k < a.columns(); ++k) {
      double element = a(j, k);
      for (std::size_t i = 0; i < j; ++i) element -= above[i] * a(i, k);
      a(j, k) = element * inverse;
    }
  }
  return a.columns();
}

void solve_lower(const Matrix& r, std::span<double> b) {
  for (std::size_t j = 0; j < b.size(); ++j) {
    double rest = b[j];
    for (std::size_t i = 0; i < j; ++i) rest -= r(i, j) * b[i];
    b[j] = rest / r(j, j);
  }
}

void solve_upper(const Matrix& r, std::span<double> b) {
  for (std::size_t j = b.size(); j-- > 0;) {
    b[j] /= r(j, j);
    for (std::size_t i = 0; i < j; ++i) b[i] -= r(i, j) * b[j];
  }
}

void solve_both(const Matrix& r, std::span<double> b) {
  solve_lower(r, b);
  solve_upper(r, b);
}

}  // namespace caltol::detail
