// Bands, regions, the further families and the log transform, without Python.
#include <algorithm>
#include <array>
#include <caltol/caltol.hpp>
#include <limits>

#include "testing.hpp"

using namespace caltol;

namespace {

constexpr double open_end = std::numeric_limits<double>::infinity();
const Request upper_90{.content = 0.9, .confidence = 0.9, .side = Side::upper};

Gibbs with_normal_tails() {
  Gibbs method;
  method.eta = Pivotal{TailWeight::normal};
  return method;
}

std::vector<double> counting(std::size_t n) {
  std::vector<double> x(n);
  for (std::size_t i = 0; i < n; ++i) x[i] = static_cast<double>(i);
  return x;
}

}  // namespace

TEST(a_quantile_function_stands_for_a_named_set) {
  Gibbs own;
  own.eta = Pivotal{.shapes = {[](double p) { return 3 + p; }}};
  const std::vector<double> x = normal_sample(12);
  const double uniform = tolerance_interval(x, upper_90, own).upper;
  CHECK(uniform > std::ranges::max(x) &&
        uniform < tolerance_interval(x, upper_90, with_normal_tails()).upper);
  own.eta = Pivotal{.shapes = {[](double p) { return std::floor(4 * p); }}};
  CHECK(throws<std::invalid_argument>([&] { return tolerance_interval(x, upper_90, own); },
                                      "continuous"));
}

TEST(the_families_and_the_logarithms_agree_where_they_must) {
  std::vector<double> x = normal_sample(15);
  for (double& value : x) value = std::exp(value / 100);
  Request on_logs = upper_90;
  on_logs.transform = Transform::log;
  const Interval lognormal = tolerance_interval(x, upper_90, NormalTheory{.logarithmic = true});
  CHECK(near(tolerance_interval(x, on_logs, NormalTheory{}).upper, lognormal.upper, 1e-12));
  CHECK(near(std::log(lognormal.upper),
             lognormal.parameters[0] +
                 tolerance_factor(15, 0.9, 0.9, Side::upper) * lognormal.parameters[1],
             1e-12));
  CHECK(near(tolerance_interval(x, upper_90, Gamma{}).upper, lognormal.upper, 1e-4));
  CHECK(near(tolerance_interval(x, upper_90, Weibull{}).upper, lognormal.upper, 1e-2));
  x[3] = 0;
  CHECK(tolerance_intervals(Samples::rows(x, 5), on_logs, NormalTheory{})[0].status ==
        Status::not_positive);
  CHECK(sample_size(0.95, 0.95, Side::upper, 3) == 124);
  CHECK(limit_ranks(124, {.side = Side::upper}).upper == 122);
}

TEST(a_normal_band_at_the_mean_of_x_has_the_plain_factor_at_one_freedom_less) {
  const std::vector<double> x = counting(2001);
  const std::vector<double> y = normal_sample(x.size());
  const Band band = tolerance_band(Rows::of(x), y, upper_90, NormalTheory{});
  CHECK(near(band(1000).upper, tolerance_interval(y, upper_90, NormalTheory{}).upper, 3e-3));
  CHECK(band(1000).lower == -open_end);
}

TEST(a_band_crosses_where_it_says_and_opens_from_its_state) {
  const std::vector<double> x = counting(14);
  std::vector<double> y = normal_sample(x.size());
  for (std::size_t i = 0; i < y.size(); ++i) y[i] = std::round(y[i] + 2 * x[i]);
  const Band band = tolerance_band(Rows::of(x), y, upper_90, with_normal_tails(), {.spline = true});
  const auto crossing = band.crossing(-open_end, 20);
  CHECK(crossing && near(band(*crossing).upper, 20, 1e-9));
  CHECK(band.step() == 1 && band.has(BandNote::rounded));
  std::vector<double> state = band.state();
  CHECK(Band(state)(3.5).upper == band(3.5).upper);
  for (std::size_t i = 0; i < state.size(); ++i) {  // damage is refused, or is harmless to memory
    std::vector<double> damaged = state;
    damaged[i] += 1;
    throws<std::invalid_argument>([&] { return Band(damaged)(3.5); });
  }
  state.pop_back();
  CHECK(throws<std::invalid_argument>([&] { return Band(state); }, "damaged"));
}

TEST(regions_hold_most_of_their_rows_and_open_from_their_state) {
  const std::vector<double> values = normal_sample(3 * 64);
  const Rows rows = Rows::of(values, 3);
  for (const RegionShape shape : {RegionShape::box, RegionShape::ellipsoid}) {
    for (const Method& method : {Method(with_normal_tails()), Method(Wilks{})}) {
      const Region region(
          tolerance_region(rows, {.content = 0.8, .confidence = 0.9}, method, {shape}).state());
      std::array<bool, 64> inside{};
      region.contains(rows, inside);
      CHECK(std::ranges::count(inside, true) >= 50);
      CHECK(region.contains(region.centre()) && !region.contains(std::array{0.0, 9.0, 0.0}));
      CHECK(region.within(region.lower(), region.upper()) &&
            !region.within(region.lower(), region.centre()));
    }
  }
  CHECK(throws<SampleTooSmallError>(
      [&] { return tolerance_region(rows, {.content = 0.99}, Wilks{}); }, "303"));
  CHECK(throws<Cancelled>(
      [&] { return tolerance_region(rows, {}, {}, {}, {.cancel = [] { return true; }}); }));
}
