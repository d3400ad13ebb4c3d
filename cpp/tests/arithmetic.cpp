// The array functions and tables, against the standard library and plain loops.
#include <cmath>
#include <limits>

#include "math/elementwise.hpp"
#include "math/holding_range.hpp"
#include "math/matrix.hpp"
#include "math/roots.hpp"
#include "math/smooth_table.hpp"
#include "testing.hpp"

using namespace caltol::detail;

namespace {

bool is_close(double found, double exact, double error) {
  return found == exact || std::abs(found - exact) <= error * std::abs(exact) + 1e-323;
}

void check_against(void (*function)(std::span<double>), double (*exact)(double),
                   const std::vector<double>& arguments) {
  std::vector<double> found = arguments;
  function(found);
  for (std::size_t i = 0; i < found.size(); ++i) {
    CHECK(is_close(found[i], exact(arguments[i]), 7e-16));
    double alone = arguments[i];
    function({&alone, 1});
    CHECK(alone == found[i]);
  }
}

}  // namespace

TEST(logarithms_and_exponentials_are_right_to_their_last_digits) {
  std::vector<double> powers{0, -745, 700, -1e-300};
  std::vector<double> positive{1, 5e-324, 1.7e308, infinity};
  for (const double scale : {1e-12, 1e-3, 0.5, 5.0, 150.0}) {
    for (const double z : normal_sample(1001, 7)) {
      powers.push_back(scale * z);
      positive.push_back(std::exp(scale * z));
    }
  }
  check_against(to_logs, [](double x) { return std::log(x); }, positive);
  check_against(to_exps_less_one, [](double x) { return std::expm1(x); }, powers);
  powers.insert(powers.end(), {709.7, 710, -800, infinity, -infinity});
  check_against(to_exps, [](double x) { return std::exp(x); }, powers);
  CHECK(log_or_floor(0) == -infinity && log_or_floor(-2) == -infinity);
  CHECK(std::isnan(log_or_floor(std::numeric_limits<double>::quiet_NaN())));
}

TEST(a_log_share_keeps_its_digits_beside_the_largest) {
  std::vector<double> values{3e9 - 1, 3e9, 2e9, 1e-300};
  to_log_shares(values, 3e9);
  CHECK(is_close(values[0], std::log1p(-1 / 3e9), 1e-15) && values[1] == 0);
  CHECK(is_close(values[2], std::log(2.0 / 3), 1e-15));
  CHECK(is_close(values[3], std::log(1e-300) - std::log(3e9), 1e-15));
}

TEST(products_of_columns_agree_with_plain_loops) {
  for (const std::size_t rows : {5U, 13U, 64U, 203U}) {
    for (const std::size_t columns : {1U, 3U, 4U}) {
      Matrix a(rows, columns + rows / 10);
      std::ranges::copy(normal_sample(a.values().size(), rows), a.values().begin());
      Matrix root;
      upper_products(a, a, root);
      for (std::size_t j = 0; j < a.columns(); ++j) {
        for (std::size_t k = 0; k <= j; ++k) {
          double sum = 0;
          for (std::size_t i = 0; i < rows; ++i) sum += a(i, j) * a(i, k);
          CHECK(std::abs(root(k, j) - sum) < 1e-12);
        }
      }
      CHECK(cholesky(root) == a.columns());
      std::vector<double> leverages(rows);
      Tile scratch;
      row_leverages(a, root, scratch, leverages);
      CHECK(std::abs(sum_of(leverages) - static_cast<double>(a.columns())) < 1e-10);

      // Least squares leave residuals that are orthogonal to every column.
      std::vector<double> rest = normal_sample(rows, 1);
      std::vector<double> factors(a.columns());
      dot_products(a, rest, factors);
      solve_both(root, factors);
      subtract_columns(rest, a, factors);
      for (std::size_t j = 0; j < a.columns(); ++j) CHECK(std::abs(dot(a[j], rest)) < 1e-10);
    }
  }
}

TEST(a_smooth_table_has_its_stated_error) {
  const SmoothTable sine([](double x) { return std::sin(x); }, -4, 4, 0.1);
  for (const double x : normal_sample(500, 3)) CHECK(std::abs(sine(x) - std::sin(x)) < 0.005e-6);
  CHECK(std::abs(sine(9) - std::sin(4)) < 1e-8 && std::abs(sine(-infinity) - std::sin(-4)) < 1e-8);
}

TEST(each_end_of_a_holding_range_holds_the_content) {
  for (const double content : {0.01, 0.5, 0.95, 0.999999}) {
    const HoldingRange holding(content);
    std::size_t open = 0;
    for (double log_ratio = -1e-3; log_ratio > -200; log_ratio *= 1.1) {
      const LogRange range = holding(log_ratio);
      if (!(range.from < range.to)) continue;
      ++open;
      for (const double end : {range.from, range.to}) {
        const double held = std::exp(-std::exp(end + log_ratio)) - std::exp(-std::exp(end));
        CHECK(std::abs(held - content) < 1e-7 * content * (1 - content));
      }
    }
    CHECK(open > 20);
  }
}
