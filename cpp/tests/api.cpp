// The public API, as a C++ program sees it.
#include <algorithm>
#include <limits>

#include "caltol/caltol.hpp"
#include "testing.hpp"

using namespace caltol;

namespace {

const std::vector<double> air_lead{200, 120, 15,   7,   86,   48,  61, 380,
                                   80,  29,  1000, 350, 1400, 110, 37};
const Request lead_request{.content = 0.75, .confidence = 0.85, .side = Side::upper};

std::vector<Method> every_method() {
  const ChainOptions brief{30, 10};
  return {Gibbs{},
          Gibbs{.eta = Bootstrap{60}},
          Gibbs{.eta = RobbinsMonro{.iterations = 3, .resamples = 20}},
          Gibbs{.eta = GridSearch{{1e-12, 1, 1e12}, 20}},
          Gibbs{.eta = 1e-12},
          Gibbs{.eta = 1e12},
          Gibbs{.eta = 1.0, .prior = NormalPrior{0, 2}},
          Gibbs{.eta = Bootstrap{20}, .prior = UniformPrior{-1, 3}},
          Gibbs{.eta = 1.0, .sampler = Sampler::slice, .chain = brief},
          Gibbs{.eta = GridSearch{{0.1}, 10}, .sampler = Sampler::metropolis, .chain = brief},
          Wilks{false},
          YoungMathew{},
          NormalTheory{[](std::size_t) { return 2.0; }},
          NormalTheory{},
          BqrAl{},
          ExtAl{brief},
          HansonKoopmans{}};
}

}  // namespace

// The figures are those of R's tolerance 3.0.0, and of quadrature.
TEST(air_lead_limits) {
  CHECK(tolerance_interval(air_lead, lead_request, Wilks{}).upper == 1000);
  CHECK(near(tolerance_interval(air_lead, lead_request, YoungMathew{}).upper, 722.347857922, 1e-6));
  CHECK(near(tolerance_interval(air_lead, lead_request, Gibbs{.eta = 0.0034}).upper, 527.675723,
             1e-3));
  CHECK(near(Posterior(air_lead, 0.75, 0.0034, NormalPrior{300, 100}).ppf(0.85), 386.887964, 1e-3));
  CHECK(near(JointPosterior(air_lead, {0.125, 0.875}, 0.0034).ppf(0.85).lower, -482.116018, 1e-2));
  Calibration path;
  const Interval calibrated =
      tolerance_interval(air_lead, lead_request, Gibbs{.eta = Bootstrap{}}, {}, &path);
  CHECK(path.converged && near(calibrated.upper, 432, 30) && std::isinf(calibrated.lower));
  CHECK(sample_size(0.95, 0.95) == 93 && sample_size(0.95, 0.95, Side::upper) == 59);
}

// The factors are the usual tabled ones for 15 values at 95%/95%.
TEST(normal_theory_is_whole_and_takes_a_factor) {
  const auto upper = [](Side side, const NormalTheory& method) {
    return tolerance_interval(air_lead, {.side = side}, method).upper;
  };
  const double mean = upper(Side::upper, {[](std::size_t) { return 0.0; }});
  const double sd = upper(Side::upper, {[](std::size_t) { return 1.0; }}) - mean;
  CHECK(near((upper(Side::upper, {}) - mean) / sd, 2.566, 1e-3));
  CHECK(near((upper(Side::two_sided, {}) - mean) / sd, 2.965, 1e-3));
}

TEST(errors_name_the_cause) {
  CHECK(
      throws<SampleTooSmallError>([] { return tolerance_interval(air_lead, {}, Wilks{}); }, "93"));
  CHECK(throws<SampleTooSmallError>([] { return tolerance_interval({}); }));
  CHECK(throws<std::invalid_argument>([] { return tolerance_interval(air_lead, {.content = 95}); },
                                      "content"));
  CHECK(throws<std::invalid_argument>(
      [] { return tolerance_interval(air_lead, {}, {}, {.threads = -1}); }, "threads"));
  CHECK(throws<CalibrationError>(
      [] { return tolerance_interval(air_lead, lead_request, Gibbs{.eta = GridSearch{{5.0}}}); }));
  const std::vector<std::size_t> beyond{0, 16};
  CHECK(
      throws<std::invalid_argument>([&] { return Samples::ragged(air_lead, beyond); }, "offsets"));
}

TEST(a_batch_reports_each_failure) {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  const std::vector<double> values{1, 2, 4, 8, 3, 3, 3, 1, nan, 2, 5};
  const std::vector<std::size_t> offsets{0, 4, 7, 7, 11};
  const Samples samples = Samples::ragged(values, offsets);
  const auto fitted = tolerance_intervals(samples, {.content = 0.5, .nan_policy = NanPolicy::omit});
  CHECK(fitted[0].status == Status::ok && fitted[1].status == Status::constant);
  CHECK(fitted[2].status == Status::too_small && std::isnan(fitted[2].upper));
  CHECK(fitted[3].n == 3 && fitted[3].has(Note::extrapolated));
  CHECK(throws<std::invalid_argument>([&] { return tolerance_intervals(samples); }, "NaN"));
}

TEST(rows_and_columns_agree) {
  const std::vector<double> values = normal_sample(7 * 600);
  const std::vector<float> singles(values.begin(), values.end());
  const auto rows = tolerance_intervals(Samples::rows(values, 600));
  const auto backward =
      tolerance_intervals(Samples::strided(singles.data() + 599, 7, 600, 600, -1));
  for (std::size_t i = 0; i < rows.size(); ++i) CHECK(near(rows[i].upper, backward[i].upper, 1e-5));
}

// This is what the sanitizers are given to watch.
TEST(hard_samples_give_finite_limits_or_a_status) {
  std::vector<double> values;
  std::vector<std::size_t> offsets{0};
  for (const std::size_t n : {1U, 2U, 3U, 25U, 130U, 700U}) {
    for (int kind = 0; kind < 8; ++kind) {
      for (const double z : normal_sample(n)) {
        const std::vector<double> kinds{z,
                                        z * 1e300,
                                        z * 1e-300,
                                        1e9 + z * 1e-3,
                                        std::round(z),
                                        std::max(z, 0.0),
                                        z > 0 ? 1.7e308 : -1.7e308,
                                        z * 1e-320};
        values.push_back(kinds[static_cast<std::size_t>(kind)]);
      }
      offsets.push_back(values.size());
    }
  }
  std::size_t answers = 0;
  for (const Method& method : every_method()) {
    for (const Side side : {Side::upper, Side::lower, Side::two_sided}) {
      if (side == Side::two_sided &&
          (std::holds_alternative<BqrAl>(method) || std::holds_alternative<ExtAl>(method) ||
           std::holds_alternative<HansonKoopmans>(method)))
        continue;
      for (const Interval& found :
           tolerance_intervals(Samples::ragged(values, offsets),
                               {.content = 0.9, .confidence = 0.8, .side = side}, method)) {
        if (found.status != Status::ok) {
          CHECK(std::isnan(found.lower) && std::isnan(found.upper) &&
                !explain(found.status).empty());
          continue;
        }
        ++answers;
        CHECK(found.lower <= found.upper);
        CHECK(std::isfinite(found.lower) == (side != Side::upper));
        CHECK(std::isfinite(found.upper) == (side != Side::lower));
      }
    }
  }
  CHECK(answers > 1200);
}
