// Limits applied to new values.
#include <array>
#include <cmath>
#include <vector>

#include "caltol/caltol.hpp"
#include "testing.hpp"

using namespace caltol;

TEST(each_new_value_is_judged_by_the_interval_of_its_sample) {
  const std::array intervals{Interval{.lower = 0, .upper = 1, .n = 50},
                             Interval{.lower = 5, .upper = 6, .n = 50}, Interval{}};
  const std::array values{1.0, 1.0, 5.5, Interval::none, 3.0, 3.0};
  const std::array<std::uint32_t, 6> places{0, 1, 1, 1, 2, no_sample};
  std::array<Verdict, 6> verdicts{};
  const std::vector<Tally> tallies =
      apply_limits(intervals, {.content = 0.9}, NewValues::of(values), places, verdicts);
  using enum Verdict;
  CHECK((verdicts == std::array{inside, outside, inside, missing, no_limits, no_limits}));
  CHECK(tallies[1].n == 2 && tallies[1].n_outside == 1);
  CHECK(std::abs(tallies[1].pvalue - (1 - 0.9 * 0.9)) < 1e-12);
  CHECK(tallies[2].n_unknown == 1 && std::isnan(tallies[2].pvalue));
}

TEST(a_non_detect_is_inside_only_if_all_that_it_could_be_is) {
  const std::array values{0.5, 2.0, 9.0};
  const std::array flags{true, true, true};
  NewValues bounds = NewValues::of(values);
  bounds.below_bound = flags;
  const auto verdicts_by = [&](double lower, const Request& request) {
    std::array<Verdict, 3> verdicts{};
    const Interval interval{.lower = lower, .upper = 3, .n = 50};
    CHECK(apply_limits({&interval, 1}, request, bounds, {}, verdicts)[0].n == 3);
    return verdicts;
  };
  using enum Verdict;
  CHECK((verdicts_by(1, {}) == std::array{outside, unknown, unknown}));
  CHECK((verdicts_by(0, {.support = {.low = 0}}) == std::array{inside, inside, unknown}));
}

TEST(a_band_and_a_region_hold_most_of_their_own_data) {
  const std::vector<double> values = normal_sample(400);
  const std::span all(values);
  const Request request{.content = 0.9, .confidence = 0.9};
  std::vector<Verdict> verdicts(200);
  const Rows x = Rows::of(all.first(200));
  const Band band = tolerance_band(x, all.last(200), request, NormalTheory{});
  const Tally by_band = apply_limits(band, request, x, NewValues::of(all.last(200)), verdicts);
  const Rows pairs = Rows::of(all, 2);
  const Tally by_region = apply_limits(tolerance_region(pairs, request), request, pairs, verdicts);
  for (const Tally& tally : {by_band, by_region})
    CHECK(tally.n == 200 && tally.n_outside > 0 && tally.n_outside < 25 && !tally.beyond_chance);
}
