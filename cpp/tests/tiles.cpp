// The vector path against the path for one sample.
#include <algorithm>
#include <functional>

#include "methods/procedure.hpp"
#include "testing.hpp"

using namespace caltol;
using namespace caltol::detail;

TEST(a_tile_gives_the_bits_that_each_sample_gives_alone) {
  const std::vector<std::function<double(double)>> recordings{
      [](double z) { return z; },
      [](double z) { return std::round(100 + 3 * z); },
      [](double z) { return std::round(1000 + 30 * z) / 10; },
      [](double z) { return std::round(z); },
      [](double z) { return std::max(z, 0.0); },
      [](double z) { return std::sqrt(std::round(std::abs(4 + 2 * z))); },
      [](double z) { return std::abs(z - 1) < 0.1 ? 2 * z : std::round(2 * z); },
      [](double z) { return z < 1 ? std::round(90 + 10 * z) / 10 : std::round(9 + z); },
      [](double z) { return (std::round(3 * z) / 10 + 1e3 * z) - 1e3 * z; }};
  const Method method = Gibbs{};
  const Target target({.content = 0.85, .confidence = 0.8});
  std::size_t compared = 0;
  Scratch scratch;
  for (const std::size_t n : {3U, 10U, 25U, 64U, 600U}) {
    const PlanPointer plan = procedure_for(method)->plan(target, n);
    for (std::uint64_t round = 0; round < 270; ++round) {
      std::vector<double> tile(n * lanes);
      std::array<Interval, lanes> together{};
      TileFit job{tile.data(), (1U << lanes) - 1, {}, {}, scratch};
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        std::vector<double> values = normal_sample(n, round * lanes + lane);
        for (double& value : values) value = recordings[(round + lane) % recordings.size()](value);
        std::ranges::sort(values);
        for (std::size_t i = 0; i < n; ++i) tile[i * lanes + lane] = values[i];
        job.intervals[lane] = &together[lane];
      }
      for_each_lane(plan->fit_tile(job), [&](std::size_t lane) {
        OrderedSample sample;
        sample.assign({tile.data() + lane, n});
        Interval alone;
        Slack slack;
        CHECK(plan->fit({sample, 0, alone, nullptr, scratch, slack}) == Status::ok);
        const Interval& other = together[lane];
        CHECK(alone.lower == other.lower && alone.upper == other.upper);
        CHECK(alone.eta_upper == other.eta_upper && alone.notes == other.notes);
        CHECK(slack.lower == job.slack[lane].lower && slack.upper == job.slack[lane].upper);
        ++compared;
      });
    }
  }
  CHECK(compared > 7000);
}
