// The checks of the assumptions, alone and as a fit makes them.
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <vector>

#include "caltol/caltol.hpp"
#include "testing.hpp"

using namespace caltol;

namespace {

std::vector<double> lognormal_sample(std::size_t n) {
  std::vector<double> values = normal_sample(n);
  for (double& value : values) value = std::exp(value);
  return values;
}

}  // namespace

TEST(a_sample_that_rejects_its_family_is_noted_alone_and_in_a_batch) {
  const std::vector<double> values = lognormal_sample(300);
  CHECK(tolerance_interval(values, {}, NormalTheory{}).has(Note::misfit));
  CHECK(!tolerance_interval(values, {}, NormalTheory{.logarithmic = true}).has(Note::misfit));
  for (const Interval& one : tolerance_intervals(Samples::rows(values, 100), {}, NormalTheory{}))
    CHECK(one.has(Note::misfit) && one.has(Note::below_zero) && !one.has(Note::unchecked));
  CHECK(conformance(values, {.high = 9}, 0.95, NormalTheory{}).interval.has(Note::misfit));
}

TEST(a_large_batch_is_checked_only_on_request_and_says_so) {
  const std::vector<double> values = lognormal_sample(100 * (most_checked_samples + 1));
  const Samples samples = Samples::rows(values, 100);
  std::vector<Interval> found(samples.count());
  const Interval all{.notes = tolerance_intervals(samples, found, {}, {}, NormalTheory{}).notes};
  CHECK(all.has(Note::unchecked) && !all.has(Note::misfit) && found.back().has(Note::unchecked));
  const Interval checked = tolerance_intervals(samples, {.checks = true}, NormalTheory{}).back();
  CHECK(checked.has(Note::misfit) && !checked.has(Note::unchecked));
  CHECK(checked.upper == found.back().upper);
}

TEST(the_alternatives_are_the_limits_of_the_lighter_methods) {
  const std::vector<double> values = normal_sample(8);
  const Request request{.side = Side::upper};
  Interval found;
  Alternatives others;
  std::optional<Diagnosis> diagnosis;
  tolerance_intervals(Samples::rows(values, 8), {&found, 1}, {}, request, {}, {},
                      {{&others, 1}, {&diagnosis, 1}});
  CHECK(found.has(Note::rests_on_tail));
  CHECK(others.normal_upper == tolerance_interval(values, request, NormalTheory{}).upper);
  const Method light = Gibbs{Pivotal{default_tails(Transform::log)}};
  CHECK(others.light_upper == tolerance_interval(values, request, light).upper);
  CHECK(diagnosis && diagnosis->order.pvalue == diagnose(values).order.pvalue);
}

TEST(a_diagnosis_finds_an_outlier_a_drift_and_lots_that_differ) {
  std::vector<double> values = normal_sample(60);
  std::vector<std::uint32_t> lots(60);
  values[3] = std::nan("");
  values[10] = 12;
  const Diagnosis wild = diagnose(values);
  CHECK(wild.outliers.places == std::vector<std::size_t>{10} && !wild.lots);
  CHECK(wild.of(Distribution::gamma).status == CheckStatus::not_positive);
  for (std::size_t i = 30; i < 60; ++i) {
    values[i] += 3;
    lots[i] = 1;
  }
  CHECK(diagnose(values).order.failed());
  const Diagnosis in_lots = diagnose(values, {{}, lots});
  CHECK(in_lots.lots && in_lots.lots->failed() && in_lots.order.pvalue > 0.001);
  CHECK(throws<std::invalid_argument>([] { return diagnose({}); }, "empty"));
}

TEST(a_hint_repeats_its_note) {
  std::vector<double> values = lognormal_sample(40);
  for (double& value : values) value *= value;
  const Interval found = tolerance_interval(values, {}, Gamma{});
  CHECK(found.has(Note::small_shape) && found.has(Hint::small_shape));
  CHECK(found.hints == static_cast<unsigned>(Hint::small_shape));
}

TEST(values_outside_a_specification_have_their_own_field) {
  const std::array values{1.0, 2.0, 3.0, 9.0, 10.0};
  const Conformance found = conformance(values, {.high = 5}, 0.9, Wilks{});
  CHECK(found.n_outside == 2 && found.interval.outside == 0);
}
