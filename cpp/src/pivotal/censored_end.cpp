#include "pivotal/censored_end.hpp"

#include <algorithm>
#include <cmath>

#include "math/roots.hpp"
#include "pivotal/lambda.hpp"

namespace caltol::detail {
namespace {

// The window must be seen to its peak.
std::size_t gaps_needed(const EndWindow& window) {
  return std::min(static_cast<std::size_t>(std::ceil(window.peak())), window.n - 1);
}

}  // namespace

CensoredEnd::CensoredEnd(const Target& target, Family tails, std::size_t n, WilksEnd wilks)
    : target_(target), tails_(std::move(tails)), window_(target, n, true), wilks_(wilks) {}

// Over the window, or at the first detect beyond it if the steps pass over it.
double CensoredEnd::mean_step(const CensoredSample& sample) const {
  const auto detects = sample.detects();
  if (sample.bounds().front().detects_above == detects.size()) return 1;
  double weights = 0;
  double steps = 0;
  double step = 1;
  double previous = 0;
  for (const CensoredSample::Knot& detect : detects) {
    step = detect.count - previous;
    const double weight = window_.weight(previous + 1);
    weights += weight;
    steps += weight * step;
    previous = detect.count;
    if (previous >= static_cast<double>(window_.last_gap)) break;
  }
  return weights > 0 ? steps / weights : step;
}

const CensoredEnd::Design& CensoredEnd::design_for(std::size_t size, std::size_t seen,
                                                   Memory& memory) const {
  const auto known = memory.designs.find({size, seen});
  if (known != memory.designs.end()) return known->second;
  Design design{EndWindow(target_, size, true, seen), {}, {}};
  const EndWindow& window = design.window;
  if (seen >= gaps_needed(window)) {
    design.lambda = window.is_cut ? censored_lambda(target_, tails_, size, seen)
                                  : pivotal_lambda(target_, tails_, size);
    for (std::size_t gap = window.first_gap; gap <= window.last_gap; ++gap) {
      design.weights.push_back(window.share(gap, gap + 1));
    }
  }
  return memory.designs.emplace(std::pair{size, seen}, std::move(design)).first->second;
}

// Finds the learning rate, and spreads any ties among `values`, which are the knots'.
void CensoredEnd::prepare(const CensoredSample& sample, double* values, std::size_t stride,
                          TiedEnd& ties, FarLimit& found, Memory& memory) const {
  const auto knots = sample.knots();
  const std::size_t detects = sample.detects().size();
  const auto too_few = [&](std::size_t needed) {
    found.status = Status::too_few_detects;
    found.detects_needed = std::max({needed, least_detects, detects + 1});
  };
  if (detects < least_detects) return too_few(gaps_needed(window_));

  // Near the limit the sample is worth n / step values, and its detects are the top ones of those.
  // Further out the steps may be smaller, which leaves more detects there than that would have.
  const auto n = static_cast<double>(sample.size());
  const double step = mean_step(sample);
  const std::size_t size =
      std::max(least_detects, static_cast<std::size_t>(nearest_whole(n / step)));
  const EndWindow& whole = design_for(size, size, memory).window;
  std::size_t extra = 0;
  if (whole.first_gap > 1) {
    const auto at = std::ranges::lower_bound(knots.first(detects - 1), step * whole.peak(), {},
                                             &CensoredSample::Knot::count);
    const double place = static_cast<double>(at - knots.begin() + 1);
    extra = static_cast<std::size_t>(std::max(0.0, place - at->count / step + 0.5));
  }
  const std::size_t seen = knots.size() - 1 - std::min(extra, knots.size() - 1);
  if (seen < gaps_needed(whole)) return too_few(detects + gaps_needed(whole) - seen);
  const Design& design = design_for(size, seen < whole.last_gap ? seen : size, memory);
  if (design.lambda.value == 0) {
    found.status = Status::no_rate;
    return;
  }

  double least = 0;
  const auto scale = [&] {
    double sum = 0;
    least = infinity;
    for (std::size_t i = 0; i < design.weights.size(); ++i) {
      const std::size_t j = extra + design.window.first_gap - 1 + i;
      const double gap = values[j * stride] - values[(j + 1) * stride];
      sum += design.weights[i] * gap * knots[j].risk * knots[j].count;
      least = std::min(least, gap);
    }
    return sum / n;
  };
  double spacing = scale();
  double* const own = values + extra * stride;
  if (may_be_tied(least, spacing) &&
      ties.read(design.window, {1, seen + 1}, {own, static_cast<std::ptrdiff_t>(stride), 1},
                nullptr)) {
    if (ties.is_lump() || ties.is_flat()) {
      found.status = Status::tied;
      return;
    }
    ties.spread({1, seen + 1}, own, stride);
    for (std::size_t j = extra; j-- > 0;) values[j * stride] = std::max(values[j * stride], own[0]);
    spacing = scale();
    found.slack = ties.slack();
    found.is_noisy = ties.tolerance() > 0;
  }
  found.eta = design.lambda.value / (spacing * step);
  found.coverage = design.lambda.coverage;
  if (!(found.eta > 0 && found.eta < infinity)) found.status = Status::overflow;
}

// As for plain values, but only a detect can set the limit. `ties` is null if none were spread.
double CensoredEnd::settle(double limit, const CensoredSample& sample, const TiedEnd* ties) const {
  const auto detects = sample.detects();
  // Wilks's limit counts each bound at its value, so it is a detect only above them all.
  const bool is_detect = wilks_.depth <= sample.bounds().front().detects_above;
  const TiedLimit rules([&](std::size_t depth) { return detects[depth - 1].value; },
                        {1, detects.size()}, {wilks_.depth, wilks_.reaches && is_detect},
                        ties != nullptr ? ties->tolerance() : 0, true);
  if (ties == nullptr) return rules.least_allowed(limit).value_or(limit);
  return settle_on_grid(limit, ties->snap(limit), rules, *ties);
}

void CensoredEnd::operator()(std::span<const CensoredSample* const> samples,
                             std::span<FarLimit> found, Memory& memory) const {
  const EndKernels& kernels = samples.size() == 1 ? kernels_.single_end : kernels_.tile_ends;
  const std::size_t width = kernels.width;
  std::size_t rows = 0;
  for (const CensoredSample* sample : samples) rows = std::max(rows, sample->knots().size());
  double* const values = memory.knots.rows(2 * rows * width / lanes + 1);
  double* const counts = values + rows * width;
  std::array<double, lanes> etas{};
  for (std::size_t lane = 0; lane < width; ++lane) {
    // A lane with fewer knots repeats its last, which adds no mass.
    const auto knots = samples[std::min(lane, samples.size() - 1)]->knots();
    for (std::size_t row = 0; row < rows; ++row) {
      const CensoredSample::Knot& knot = knots[std::min(row, knots.size() - 1)];
      values[row * width + lane] = knot.value;
      counts[row * width + lane] = knot.count;
    }
    if (lane >= samples.size()) continue;
    found[lane] = {};
    prepare(*samples[lane], values + lane, width, memory.ties[lane], found[lane], memory);
    etas[lane] = found[lane].eta;
    for (std::size_t row = knots.size(); found[lane].slack > 0 && row < rows; ++row) {
      values[row * width + lane] = values[(row - 1) * width + lane];
    }
  }
  std::array<double, lanes> limits{};
  kernels.counted_limits({rows, values, counts, etas.data(), window_.expected, window_.level},
                         memory.posterior.rows(3 * (rows + 1) * width / lanes + 1), limits.data());
  for (std::size_t lane = 0; lane < samples.size(); ++lane) {
    FarLimit& own = found[lane];
    if (own.status != Status::ok) continue;
    own.limit = settle(limits[lane], *samples[lane], own.slack > 0 ? &memory.ties[lane] : nullptr);
  }
}

}  // namespace caltol::detail
