#include "methods/prediction_level.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <memory>

#include "math/matrix.hpp"
#include "math/random.hpp"
#include "methods/pivotal_plan.hpp"
#include "pivotal/lambda.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {
namespace {

// The confidences that are tried. One step changes the chance of failing by about a tenth of
// itself.
constexpr std::array levels{0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.98, 0.995, 0.9995};
constexpr std::size_t usual_level = 2;

// Sizes above 32 share their level, eight to an octave. Past this many values expected outside, or
// this many in all, it no longer changes.
std::size_t simulated_size(const Target& target, std::size_t n) {
  constexpr double most_outside = 50;
  constexpr std::size_t most_values = 8192;
  n = std::min({n, most_values,
                static_cast<std::size_t>(std::max(32.0, most_outside / (1 - target.content)))});
  const std::size_t spacing = n <= 32 ? 1 : std::max<std::size_t>(1, std::bit_floor(n) / 8);
  return n / spacing * spacing;
}

// Sorted samples, a column each, as places in the shapes' tables. There are enough for a standard
// error of about 2.5% in the chance of failing.
Matrix sorted_places(const Target& target, const FutureValues& future, std::size_t n) {
  const double expected_outside = static_cast<double>(n) * (1 - target.content);
  const double samples =
      std::clamp(2000 * std::pow(future.fatal_count(), 2) / expected_outside, 256.0,
                 std::max(256.0, std::min(8192.0, 1e6 / static_cast<double>(n))));
  Matrix places(n, static_cast<std::size_t>(samples));
  for (std::size_t sample = 0; sample < places.columns(); ++sample) {
    Random random(substream(2, sample));
    double total = 0;
    for (double& place : places[sample]) place = total += random.exponential();
    total += random.exponential();
    for (double& place : places[sample]) place = Shape::place(std::log(place / (total - place)));
  }
  return places;
}

// The mean chance that the new values fail this plan's limits. A refused sample has none to fail.
double failure_on(const Shape& shape, const Plan& plan, const Target& target,
                  const FutureValues& future, const Matrix& places) {
  struct Workspace {
    std::vector<double> values;
    OrderedSample sample;
    Scratch scratch;
  };
  std::vector<double> failures(places.columns());
  parallel_for(failures.size(), 128, [&] {
    return [&, work = std::make_shared<Workspace>()](std::size_t index, std::size_t end) {
      for (; index < end; ++index) {
        work->values.clear();
        for (const double place : places[index]) work->values.push_back(shape.quantile(place));
        work->sample.assign_sorted(work->values);
        Interval interval;
        Slack slack;
        if (plan.fit({work->sample, 0, interval, nullptr, work->scratch, slack}) != Status::ok)
          continue;
        std::array shares{target.has_lower() ? interval.lower : 0,
                          target.has_upper() ? interval.upper : 0};
        shape.cdf(shares);
        failures[index] = future.failure((target.has_lower() ? shares[0] : 0) +
                                         (target.has_upper() ? 1 - shares[1] : 0));
      }
    };
  });
  return sum_of(failures) / static_cast<double>(failures.size());
}

Target at_level(Target target, double level) {
  target.future.reset();
  target.confidence = level;
  target.is_stand_in = true;
  return target;
}

// The place among the levels of the least that holds. It walks from the usual one, which is seldom
// more than two steps away.
std::size_t simulate_level(const Target& target, const FutureValues& future, const Family& tails,
                           std::size_t n) {
  const Matrix places = sorted_places(target, future, n);
  std::vector<const Shape*> shapes = tails.shapes(!target.two_sided());
  const auto holds = [&](std::size_t rung) {
    const Target trial = at_level(target, levels[rung]);
    if (pivotal_lambda(trial, tails, n).value == 0) return false;
    const PlanPointer plan = pivotal_plan(tails, trial, n, WithHints::no);
    const auto worst = std::ranges::find_if(shapes, [&](const Shape* shape) {
      return failure_on(*shape, *plan, trial, future, places) > 1 - target.confidence;
    });
    if (worst == shapes.end()) return true;
    std::iter_swap(shapes.begin(), worst);  // it is likely to fail the next level too
    return false;
  };
  std::size_t rung = usual_level;
  if (holds(rung)) {
    while (rung > 0 && holds(rung - 1)) --rung;
    return rung;
  }
  for (++rung; rung + 1 < levels.size(); ++rung) {
    if (holds(rung)) return rung;
  }
  return levels.size() - 1;  // untried: the simulation is too short to resolve it
}

}  // namespace

Target as_tolerance(const Target& target, const Family& tails, std::size_t n) {
  if (!target.future) return target;
  const FutureValues& future = *target.future;
  const std::size_t size = simulated_size(target, n);
  // A lower limit takes the level of an upper one on the mirrored shapes, and so is its mirror
  // image.
  const Family shapes = tails.mirrored(target.below > target.above);
  const Target turned = target.turned_up();
  const Figures found =
      constant_for({ConstantRow::of(Constant::prediction_level, turned, shapes), size}, [&] {
        return Figures{static_cast<std::int32_t>(simulate_level(turned, future, shapes, size))};
      });
  return at_level(target, levels.at(static_cast<std::size_t>(found.value)));
}

}  // namespace caltol::detail
