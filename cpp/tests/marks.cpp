// Censoring flags and lots, on their way through the driver and the sort.
#include <algorithm>
#include <limits>
#include <memory>

#include "caltol/caltol.hpp"
#include "driver/batch.hpp"
#include "testing.hpp"

using namespace caltol;
using namespace caltol::detail;

namespace {

// A value's lot is a function of it, so the pairs can be checked after any reordering.
std::uint32_t lot_of(double value) { return static_cast<std::uint32_t>(value + 50) * 7 % 11; }

// Its limits are the number of values that are out of order, and of lots that are out of place.
class Inspector final : public Procedure, public Plan {
 public:
  [[nodiscard]] std::string_view name() const override { return "inspector"; }
  [[nodiscard]] Takes takes() const override { return {.lots = true}; }
  [[nodiscard]] Cost cost() const override { return Cost::quick; }
  void check(const Target& /*target*/) const override {}
  [[nodiscard]] std::size_t least_size(const Target& /*target*/) const override { return 1; }
  [[nodiscard]] PlanPointer plan(const Target& /*target*/, std::size_t /*n*/) const override {
    return std::make_unique<Inspector>();
  }

  [[nodiscard]] Status fit(const Fit& job) const override {
    job.interval.lower = std::ranges::is_sorted(job.sample.sorted()) ? 0 : 1;
    job.interval.upper = 0;
    for (std::size_t rank = 0; rank < job.sample.size(); ++rank) {
      job.interval.upper += job.sample.mark(rank).lot() == lot_of(job.sample.at(rank)) ? 0 : 1;
    }
    return Status::ok;
  }
};

}  // namespace

TEST(marks_follow_their_values) {
  const std::vector<std::size_t> offsets{0, 25, 50, 53, 700, 725, 3000};
  std::vector<double> values = normal_sample(offsets.back());
  std::vector<std::uint32_t> lots;
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = std::round(4 * values[i]);
    lots.push_back(lot_of(values[i]));
    if (i % 17 == 5) values[i] = std::numeric_limits<double>::quiet_NaN();
  }
  const Samples::Marks marks{{}, lots};
  for (const Samples& samples : {Samples::ragged(values, offsets), Samples::rows(values, 30)}) {
    std::vector<Interval> found(samples.count());
    fit_batch(samples.with(marks), found, {}, {.nan_policy = NanPolicy::omit}, Inspector(), {});
    for (const Interval& one : found) CHECK(one.lower == 0 && one.upper == 0 && one.n_lots > 1);
  }
}

// The normal figure is that of CMH-17's formula.
TEST(values_in_lots) {
  std::vector<double> values;
  std::vector<std::uint32_t> lots;
  for (std::uint32_t i = 0; i < 18; ++i) {
    lots.push_back(4'000'000'000 - i / 6);
    values.push_back(89.5 + 8 * (i / 6) + i % 6);
  }
  const Request request{.content = 0.9, .side = Side::lower};
  CHECK(near(lot_interval(values, lots, request, NormalTheory{}).lower, 50.9, 0.05));
  const Interval found = lot_interval(values, lots, request);
  CHECK(found.n_lots == 3 && found.effective_n == 3 && found.has(Note::few_lots));
  CHECK(found.lower < tolerance_interval(values, request).lower && std::isnan(found.wilks_lower));
  std::ranges::fill(lots, 7);
  CHECK(throws<std::invalid_argument>([&] { return lot_interval(values, lots); }, "one lot"));
}

// The lognormal figure is that of the maximum-likelihood fit with a complete sample's factor.
TEST(censored_samples) {
  const std::vector<double> zinc{4, 4, 4, 4, 4.6, 5.9, 7.3, 9.8, 13.5, 19, 27, 44};
  std::array<bool, 12> censored{true, true, true, true};
  const NormalTheory mle{.logarithmic = true, .censored = CensoredFit::mle};
  CHECK(near(censored_interval(zinc, censored, {.side = Side::upper}, mle).upper, 141.4, 0.05));
  const Interval both = censored_interval(zinc, censored);
  CHECK(both.has(Note::hidden) && std::isinf(both.lower) && both.upper > 44 &&
        both.n_censored == 4);
  std::fill_n(censored.begin(), 10, true);
  CHECK(
      throws<SampleTooSmallError>([&] { return censored_interval(zinc, censored); }, "at least 3"));
}

// For the sanitizers: every pattern, on hard values.
TEST(censored_samples_give_ordered_limits_or_a_status) {
  std::size_t answers = 0;
  for (const std::size_t n : {2U, 5U, 12U, 600U}) {
    std::vector<double> values = normal_sample(40 * n);
    const auto censored = std::make_unique<bool[]>(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::size_t sample = i / n;
      censored[i] =
          sample % 2 == 0 ? values[i] < static_cast<double>(sample) / 10 - 2 : i % 5 <= sample % 5;
      const std::array<double, 4> kinds{values[i], std::round(2 * values[i]), values[i] * 4e307,
                                        values[i] * 1e-320};
      values[i] = kinds[sample / 2 % kinds.size()];
    }
    const Samples samples = Samples::rows(values, n).with({{censored.get(), values.size()}, {}});
    for (const Method& method : {Method{Gibbs{}}, Method{Wilks{false}},
                                 Method{NormalTheory{.censored = CensoredFit::mle}}}) {
      for (const Censoring censoring : {Censoring::left, Censoring::right}) {
        for (const Interval& found : tolerance_intervals(
                 samples, {.content = 0.8, .confidence = 0.8, .censoring = censoring}, method)) {
          CHECK(found.status == Status::ok ? found.lower <= found.upper : std::isnan(found.upper));
          answers += found.status == Status::ok ? 1 : 0;
        }
      }
    }
  }
  CHECK(answers > 500);
}

TEST(marks_that_a_method_does_not_take_are_refused_by_name) {
  const std::vector<double> values = normal_sample(4);
  const std::array<bool, 4> censored{true};
  const std::vector<std::uint32_t> lots{1, 1, 2, 2};
  const Samples samples = Samples::rows(values, 4);
  CHECK(throws<std::invalid_argument>(
      [&] { return tolerance_intervals(samples.with({censored, {}}), {}, YoungMathew{}); },
      "young-mathew has no form for censored values"));
  CHECK(throws<std::invalid_argument>(
      [&] { return tolerance_intervals(samples.with({{}, lots}), {}, Wilks{}); },
      "wilks has no form for lots"));
  CHECK(throws<std::invalid_argument>([&] { return samples.with({{}, std::span(lots).first(3)}); },
                                      "lots must have one"));
}
