// Shares within a specification, and prediction limits.
#include <cmath>
#include <numeric>
#include <vector>

#include "caltol/caltol.hpp"
#include "testing.hpp"

using namespace caltol;

namespace {

std::vector<double> one_to(std::size_t n) {
  std::vector<double> values(n);
  std::iota(values.begin(), values.end(), 1.0);
  return values;
}

}  // namespace

TEST(with_no_value_outside_the_share_is_a_root_of_the_risk) {
  const double share = conformance(one_to(59), {.high = 60}, 0.95, Wilks{}).share;
  CHECK(std::abs(share - std::pow(0.05, 1.0 / 59)) < 1e-9);
}

TEST(the_share_at_a_limit_is_its_content) {
  const std::vector<double> values = normal_sample(30);
  const Interval limit =
      tolerance_interval(values, {.content = 0.93, .side = Side::upper}, NormalTheory{});
  const double share = conformance(values, {.high = limit.upper}, 0.95, NormalTheory{}).share;
  CHECK(std::abs(share - 0.93) < 1e-4);
}

TEST(one_value_in_twenty_exceeds_the_nineteen_before_it) {
  const Interval limit =
      prediction_interval(one_to(19), {}, {.confidence = 0.949, .side = Side::upper}, Wilks{});
  CHECK(limit.upper == 19);
}

TEST(a_retest_lowers_the_limit) {
  const std::vector<double> values = normal_sample(20);
  const Request upper{.side = Side::upper};
  CHECK(prediction_interval(values, {.future = 2, .at_least = 1}, upper).upper <
        prediction_interval(values, {}, upper).upper);
}
