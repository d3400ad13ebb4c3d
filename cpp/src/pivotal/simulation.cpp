#include "pivotal/simulation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "math/bracket.hpp"
#include "math/normal.hpp"
#include "pivotal/end.hpp"
#include "pivotal/order_statistics.hpp"
#include "pivotal/shapes.hpp"
#include "runtime/parallel.hpp"
#include "runtime/stage.hpp"

namespace caltol::detail {
namespace {

// The search halves a factor of 2 ten times, so it ends on a grid of this many steps to a doubling.
// The figures of a lambda are its step from the start, and how many more misses were allowed.
constexpr double steps_in_a_doubling = 1024;
constexpr Figures no_lambda{0, -1};

struct SearchSettings {
  explicit SearchSettings(const Target& target)
      // Enough for a standard error of at most 0.003 in coverage, and 256 misses at a high
      // confidence.
      : samples(
            static_cast<std::size_t>(std::clamp(256 / (1 - target.confidence), 0x1p15, 0x1p23)) /
            (target.is_stand_in ? 4 : 1)),
        // Aiming one standard error high puts most of the simulation's error on the safe side.
        confidence(target.confidence + std::sqrt(target.confidence * (1 - target.confidence) /
                                                 static_cast<double>(samples))),
        start(1.5 * asymptotic_lambda(target)) {}

  [[nodiscard]] double least_covered() const {
    return static_cast<double>(samples - allowed_misses(samples, confidence));
  }

  std::size_t samples;
  double confidence;
  double start;
};

// The order statistics that carry an end's posterior. Where it spans many, every k-th is enough,
// so the cost does not grow with n.
EndKnots simulated_knots(const EndWindow& window) {
  const std::size_t stride = std::max<std::size_t>(1, static_cast<std::size_t>(window.spread / 3));
  const double z = std::abs(normal_quantile(window.level));
  const double margin = 2 * static_cast<double>(stride);
  const double outer = std::min(window.expected - (z + 4.5) * window.spread - 8,
                                static_cast<double>(window.first_gap) - margin);
  const double inner = std::max(window.expected + 5 * window.spread + 14,
                                static_cast<double>(window.last_gap) + margin);
  const auto first = static_cast<std::size_t>(std::max(1.0, outer));
  const std::size_t last =
      window.is_cut ? window.last_gap + 1 : std::min(window.n, static_cast<std::size_t>(inner));
  return {window, first, (last - first) / stride + 1, stride};
}

struct SimulatedEnd {
  EndWindow window;
  EndKnots knots;
  std::vector<std::size_t> rows;  // for each knot, its place in Design::depths
  double truth;
};

// What is simulated. Depths here count from the top.
struct Design {
  Design(const Target& goal, const Family& tails, std::size_t size, std::size_t seen)
      : target(goal),
        n(size),
        shapes(tails.shapes(!(goal.two_sided() && goal.equal_tails() && seen >= size))) {
    for (const bool upper : {true, false}) {
      if (!upper && !target.has_lower()) continue;
      const EndWindow window(target, n, upper, upper ? seen : n);
      const double logit = upper ? std::log(1 / target.above - 1) : -std::log(1 / target.below - 1);
      ends.push_back({window, simulated_knots(window), {}, Shape::place(logit)});
    }
    const auto from_top = [&](const SimulatedEnd& end, std::size_t knot) {
      return end.window.upper ? end.knots.depth(knot)
                              : static_cast<double>(n + 1) - end.knots.depth(knot);
    };
    for (const SimulatedEnd& end : ends) {
      for (std::size_t knot = 0; knot < end.knots.count; ++knot)
        depths.push_back(from_top(end, knot));
    }
    std::ranges::sort(depths);
    depths.erase(std::unique(depths.begin(), depths.end()), depths.end());
    for (SimulatedEnd& end : ends) {
      for (std::size_t knot = 0; knot < end.knots.count; ++knot) {
        end.rows.push_back(static_cast<std::size_t>(
            std::ranges::lower_bound(depths, from_top(end, knot)) - depths.begin()));
      }
    }
  }

  const Target& target;
  std::size_t n;
  std::vector<const Shape*> shapes;
  std::vector<SimulatedEnd> ends;  // the upper end first
  std::vector<double> depths;
};

// Judges a tile of simulated samples at a time, on one thread.
class Simulator {
 public:
  Simulator(const Design& design, double lambda)
      : design_(design), lambda_(lambda), uniforms_(design.depths, design.n) {}

  void judge(std::span<Trial> trials) {
    unsigned open = 0;
    std::array<std::uint32_t, lanes> samples{};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      Trial& trial = trials[std::min(lane, trials.size() - 1)];
      samples[lane] = trial.index;
      open |= trial.open;
      trial.missed = 0;
    }
    const double* places = uniforms_.draw(samples, Shape::layout);
    double* const values = values_.rows(design_.depths.size());
    for (unsigned index = 0; index < design_.shapes.size(); ++index) {
      const unsigned bit = 1U << index;
      if ((open & bit) == 0) continue;
      const Shape& shape = *design_.shapes[index];
      kernels_.interpolate(shape.table(), places, design_.depths.size(), values);
      std::array<EndLimits, 2> limits;
      for (std::size_t end = 0; end < design_.ends.size(); ++end)
        find_limits(design_.ends[end], values, limits[end]);
      for_each_lane(misses(shape, limits[design_.ends.size() - 1], limits[0]),
                    [&](std::size_t lane) {
                      if (lane < trials.size())
                        trials[lane].missed |= static_cast<std::uint16_t>(trials[lane].open & bit);
                    });
    }
  }

 private:
  void find_limits(const SimulatedEnd& end, const double* all, EndLimits& limits) {
    const double sign = end.window.upper ? 1 : -1;
    const auto row = static_cast<std::ptrdiff_t>(lanes);
    EndValues values{all + end.rows.front() * lanes, end.window.upper ? row : -row, sign};
    if (std::max(end.rows.front(), end.rows.back()) - std::min(end.rows.front(), end.rows.back()) >=
        end.knots.count) {
      // The other end's knots lie among these.
      double* const own = tile_.rows(end.knots.count);
      for (std::size_t knot = 0; knot < end.knots.count; ++knot) {
        std::copy_n(all + end.rows[knot] * lanes, lanes, own + knot * lanes);
      }
      values = {own, row, sign};
    }
    const EndGeometry geometry = end.knots.geometry();
    EndScales scales;
    kernels_.tile_ends.scales(geometry, values, scales);
    kernels_.tile_ends.limits(geometry, values, scales, lambda_, end.window.level,
                              memory_.rows(2 * geometry.knots + 1), limits);
  }

  // A bit for each lane whose limits fail.
  [[nodiscard]] unsigned misses(const Shape& shape, const EndLimits& lower,
                                const EndLimits& upper) const {
    const Target& target = design_.target;
    const double high = shape.quantile(design_.ends.front().truth);
    const double low = shape.quantile(design_.ends.back().truth);
    unsigned short_above = 0;
    unsigned short_below = 0;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      short_above |= static_cast<unsigned>(!(upper.limit[lane] >= high)) << lane;
      short_below |= static_cast<unsigned>(!(lower.limit[lane] <= low)) << lane;
    }
    if (!target.two_sided()) return short_above;
    if (target.coverage == Coverage::quantile) return short_above | short_below;
    // Where just one end is short, the other may make up the content.
    std::array<double, Shape::most_at_once> ends{};
    std::size_t count = 0;
    for_each_lane(short_above ^ short_below, [&](std::size_t lane) {
      ends[count++] = lower.limit[lane];
      ends[count++] = upper.limit[lane];
    });
    shape.cdf(std::span(ends).first(count));
    unsigned missed = short_above & short_below;
    count = 0;
    for_each_lane(short_above ^ short_below, [&](std::size_t lane) {
      missed |= static_cast<unsigned>(ends[count + 1] - ends[count] < target.content) << lane;
      count += 2;
    });
    return missed;
  }

  const Design& design_;
  const Kernels& kernels_ = kernels();
  double lambda_;
  UniformOrderStatistics uniforms_;
  Tile values_;
  Tile tile_;
  Tile memory_;
};

}  // namespace

Lambda lambda_from(Figures figures, const Target& target) {
  if (figures == no_lambda) return {};
  const SearchSettings search(target);
  return {search.start * std::exp2(figures.value / steps_in_a_doubling),
          (search.least_covered() + figures.spare_misses) / static_cast<double>(search.samples)};
}

Figures simulate_lambda(const Target& target, const Family& tails, std::size_t n,
                        std::size_t seen) {
  const Design design(target, tails, n, seen);
  // As lambda falls, the posterior puts a share 1 - tail of its mass outward of the mode. For a
  // wide tail or a low level that may pull the limit inward.
  const double tail = std::max(target.below, target.above);
  const bool monotone =
      (end_level(target) >= 0.75 && tail <= 0.5) || (target.is_stand_in && tail <= 0.25);
  const SearchSettings search(target);
  const std::size_t samples = search.samples;
  // About how many times the search judges each sample.
  Stage stage(samples * (monotone ? 3 : 24) / 2);
  const Bracketed found =
      largest_rate({.trials = samples,
                    .shapes = design.shapes.size(),
                    .confidence = search.confidence,
                    .start = search.start,
                    .factor = 2,
                    .reach = 1e9,
                    .tolerance = 1e-3,
                    .monotone = monotone,
                    .screen = true},
                   [&](double lambda, std::span<Trial> trials) {
                     stage.next_step(trials.size());
                     parallel_for(trials.size(), 8 * lanes, [&] {
                       return [&, simulator = Simulator(design, lambda)](std::size_t begin,
                                                                         std::size_t end) mutable {
                         for (; begin < end; begin += lanes)
                           simulator.judge(trials.subspan(begin, std::min(lanes, end - begin)));
                       };
                     });
                   });
  if (found.rate == 0) return no_lambda;
  const auto whole = [](double value) { return static_cast<std::int32_t>(std::lround(value)); };
  return {whole(steps_in_a_doubling * std::log2(found.rate / search.start)),
          whole(found.coverage * static_cast<double>(samples) - search.least_covered())};
}

}  // namespace caltol::detail
