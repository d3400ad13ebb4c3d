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
      TileFit job{tile.data(), nullptr, scratch, (1U << lanes) - 1};
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        std::vector<double> values = normal_sample(n, round * lanes + lane);
        for (double& value : values) value = recordings[(round + lane) % recordings.size()](value);
        std::ranges::sort(values);
        for (std::size_t i = 0; i < n; ++i) tile[i * lanes + lane] = values[i];
        job.intervals[lane] = &together[lane];
      }
      plan->fit_tile(job);
      for_each_lane(job.fitted, [&](std::size_t lane) {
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

namespace {

// The default on sample `lane` of a sorted tile, by the path for one sample.
Interval fit_alone(const Plan& plan, const TileFit& job, std::size_t lane, std::size_t n,
                   bool in_lots, Scratch& scratch) {
  OrderedSample sample;
  sample.assign({job.tile + lane, n}, job.marks + lane);
  Interval alone{.n = n};
  Slack slack;
  Fit fit{sample, 0, alone, nullptr, scratch, slack};
  Lots lots;
  CensoredSample censored;
  if (in_lots) {
    lots.assign(sample.marked());
    fit.lots = &lots;
  } else {
    censored.assign(sample.marked(), Censoring::left);
    fit.censored = &censored;
  }
  alone.status = plan.fit(fit);
  return alone;
}

// Sorted normal values; in the odd lanes, rounded.
std::vector<double> sorted_tile(std::size_t n, std::uint64_t round) {
  std::vector<double> tile(n * lanes);
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    std::vector<double> values = normal_sample(n, round * lanes + lane);
    std::ranges::sort(values);
    for (std::size_t i = 0; i < n; ++i)
      tile[i * lanes + lane] = lane % 2 == 0 ? values[i] : std::round(8 * values[i]) / 10;
  }
  return tile;
}

}  // namespace

TEST(a_tile_of_lots_gives_the_bits_that_each_sample_gives_alone) {
  constexpr std::size_t n = 12;
  const Method method = Gibbs{};
  const Target target({.content = 0.85, .confidence = 0.8, .side = Side::upper});
  const PlanPointer plan = procedure_for(method)->plan(target, n);
  Scratch scratch;
  std::size_t compared = 0;
  for (std::uint64_t round = 0; round < 40; ++round) {
    const std::vector<double> tile = sorted_tile(n, round);
    std::vector<double> lots = normal_sample(n * lanes, 1000 + round);
    for (std::size_t i = 0; i < lots.size(); ++i) lots[i] = std::round(20 + tile[i] + lots[i]);
    std::array<Interval, lanes> together{};
    TileFit job{tile.data(), lots.data(), scratch, (1U << lanes) - 1};
    for (std::size_t lane = 0; lane < lanes; ++lane) job.intervals[lane] = &together[lane];
    plan->fit_lot_tiles({&job, 1});
    for_each_lane(job.fitted, [&](std::size_t lane) {
      const Interval alone = fit_alone(*plan, job, lane, n, true, scratch);
      CHECK(alone.upper == together[lane].upper && alone.notes == together[lane].notes);
      CHECK(alone.effective_n == together[lane].effective_n);
      ++compared;
    });
  }
  CHECK(compared > 280);
}

TEST(a_tile_with_one_detection_limit_agrees_with_each_sample_alone) {
  constexpr std::size_t n = 25;
  const Method method = Gibbs{};
  const Target target({.content = 0.85, .confidence = 0.8, .side = Side::upper});
  const PlanPointer plan = procedure_for(method)->plan(target, n);
  Scratch scratch;
  for (std::uint64_t round = 0; round < 200; ++round) {
    std::vector<double> tile = sorted_tile(n, round);
    std::vector<double> marks(tile.size());
    for (std::size_t i = 0; i < tile.size(); ++i) {
      if (tile[i] >= 0 && i >= lanes) continue;
      tile[i] = 0;
      marks[i] = Mark::of_bound(Censoring::left);
    }
    std::array<Interval, lanes> together{};
    std::array<CensoredSample, lanes> samples;
    std::array<CensoredLane, lanes> jobs;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      samples[lane].assign({&tile[lane], &marks[lane], lanes, n}, Censoring::left);
      jobs[lane] = {.sample = &samples[lane], .interval = &together[lane], .lane = lane};
    }
    plan->fit_censored_tile(tile.data(), jobs, scratch);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const Interval alone =
          fit_alone(*plan, {tile.data(), marks.data(), scratch}, lane, n, false, scratch);
      CHECK(alone.status == jobs[lane].status);
      if (alone.status != Status::ok) continue;
      CHECK(std::abs(alone.upper - together[lane].upper) < 1e-12);
      CHECK(alone.notes == together[lane].notes && alone.hints == together[lane].hints);
    }
  }
}
