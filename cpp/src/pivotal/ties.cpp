#include "pivotal/ties.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "math/decimal.hpp"
#include "math/roots.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {
namespace {

constexpr Step no_step{infinity, 0};

constexpr std::size_t values_for_noise = 64;

// The noise of a long sample, from values spread through it. `runs` is memory to use.
Noise noise_of(std::span<const double> values, Runs& runs) {
  std::array<double, values_for_noise> some{};
  for (std::size_t i = 0; i < some.size(); ++i) some[i] = values[i * values.size() / some.size()];
  std::ranges::sort(some);
  runs.find({some.data(), 1, -1}, some.size(), 1);
  return find_noise(runs.all());
}

}  // namespace

void TiedEnd::reserve(std::size_t knots) {
  runs_.reserve(knots);
  spare_runs_.reserve(values_for_noise);
}

bool TiedEnd::read(const EndWindow& window, Depths knots, const EndValues& values,
                   OrderedSample* sample, double known_step) {
  const bool partial = sample != nullptr;
  runs_.find(values, knots.count, knots.first);
  noise_ = find_noise(runs_.all());
  if (partial && noise_.width == 0 && runs_.size() <= 16)
    noise_ = noise_of(sample->values(), spare_runs_);
  if (noise_.width > 0) runs_.join(noise_.tolerance);
  locate(window);
  if (last_ - first_ == window.last_gap + 1 - window.first_gap) return false;
  if (partial) {
    read_rest(*sample, values.sign);
    locate(window);
  }
  if (find_step() && absorb_strays()) locate(window);
  find_coarsening();
  if (known_step > 0 && runs_.size() == 1)
    step_ = {.outer = runs_[0].value + known_step, .inner = runs_[0].value};
  is_lump_ = known_step == 0 && has_lump(window);
  return true;
}

// The first and last runs may go on beyond the knots. One pass finds their true sizes, and the
// next value on each side.
void TiedEnd::read_rest(OrderedSample& sample, double sign) {
  const double top = runs_.front().value + noise_.tolerance;
  const double bottom = runs_.back().value - noise_.tolerance - noise_.width;
  std::size_t outside = 0;
  std::size_t inside = 0;
  double next_out = infinity;
  double next_in = -infinity;
  in_blocks(sample.values(), [&](std::span<const double> block) {
    for (const double raw : block) {
      const double value = sign * raw;
      outside += value > top ? 1U : 0U;
      inside += value < bottom ? 1U : 0U;
      next_out = std::min(next_out, value > top ? value : infinity);
      next_in = std::max(next_in, value < bottom ? value : -infinity);
    }
  });
  runs_.front().size += runs_.front().first - (outside + 1);
  runs_.front().first = outside + 1;
  runs_.back().size = sample.size() - inside + 1 - runs_.back().first;
  if (outside > 0) runs_.insert(0, {next_out, outside, 1});
  if (inside > 0) runs_.insert(runs_.size(), {next_in, sample.size() - inside + 1, 1});
}

void TiedEnd::locate(const EndWindow& window) {
  first_ = 0;
  while (runs_[first_].last() < window.first_gap) ++first_;
  last_ = first_;
  while (runs_[last_].last() <= window.last_gap) ++last_;
  near_first_ = first_ - std::min<std::size_t>(first_, 2);
  near_last_ = std::min(last_ + 2, runs_.size() - 1);
}

Step TiedEnd::step_inside(std::size_t run) const {
  return run + 1 < runs_.size() ? Step{runs_[run].value, runs_[run + 1].value} : no_step;
}

// The least gap, unless a stray value made it: then the least that the data confirm, because it
// joins two repeated values or is seen twice running. True if there was such a stray.
bool TiedEnd::find_step() {
  Step least = no_step;
  Step confirmed = no_step;
  double previous = 0;
  for (std::size_t run = near_first_; run < near_last_; ++run) {
    const Step step = step_inside(run);
    const double gap = step.size();
    if (gap < least.size()) least = step;
    if (gap < confirmed.size() && (std::min(runs_[run].size, runs_[run + 1].size) > 1 ||
                                   std::abs(gap - previous) <= 1e-6 * gap + 3 * noise_.width)) {
      confirmed = step;
    }
    previous = gap;
  }
  // Sparse values skip grid points, so a gap that divides the confirmed one is a step as well.
  const double parts = confirmed.size() / least.size();
  const double error = 1e-6 + 3 * parts * noise_.width / least.size();
  const bool divides = parts < 8.5 && std::abs(parts - nearest_whole(parts)) <= error;
  const bool has_stray = !divides && confirmed.size() < infinity && most_gaps_suit(confirmed);
  step_ = has_stray ? confirmed : least;
  return has_stray;
}

// Strays are few. So if over a third of the nearby gaps are above 0 but under half a step, that
// step was confirmed only by chance.
bool TiedEnd::most_gaps_suit(Step step) const {
  std::size_t narrow = 0;
  for (std::size_t run = near_first_; run < near_last_; ++run)
    narrow += step_inside(run).size() < step.size() / 2 ? 1U : 0U;
  return 3 * narrow <= runs_[near_last_].last() - runs_[near_first_].first;
}

// A lone value less than half a step from a repeated one is rounded to it, as the others were.
bool TiedEnd::absorb_strays() {
  bool found = false;
  for (std::size_t run = near_last_; run-- > near_first_;) {
    Run& outer = runs_[run];
    const Run inner = runs_[run + 1];
    if (outer.value - inner.value >= 0.499 * step_.size() || (outer.size > 1) == (inner.size > 1)) {
      continue;
    }
    outer = {outer.size > 1 ? outer.value : inner.value, outer.first, outer.size + inner.size};
    runs_.erase(run + 1);
    found = true;
  }
  return found;
}

void TiedEnd::find_coarsening() {
  coarse_step_ = coarser_step([&](std::size_t i) { return runs_[near_first_ + i].value; },
                              near_last_ - near_first_ + 1, runs_.back().value, step_)
                     .value_or(Step{infinity, infinity});
}

bool TiedEnd::has_lump(const EndWindow& window) const {
  if (runs_.size() == 1) return true;
  for (std::size_t run = first_; run <= last_; ++run) {
    if (window.share(runs_[run].first, runs_[run].last()) <= 0.5) continue;
    // Among many distinct values, five or six may fall in one cell by chance.
    const std::size_t size = runs_[run].size;
    const bool is_long = size >= (runs_.size() > 3 ? 5 : 4) && (size > 6 || 4 * size > window.n);
    return is_long && !has_grid_around(run);
  }
  return false;
}

// The signs of a grid are another value that repeats, or gaps that are whole numbers of one step.
// Two distinct values always lie on a grid, so that alone is none.
bool TiedEnd::has_grid_around(std::size_t run) const {
  if (coarse_step_.inner < infinity) return true;
  const std::size_t first = run - std::min<std::size_t>(run, 4);
  const std::size_t last = std::min(run + 4, runs_.size() - 1);
  double least = infinity;
  for (std::size_t other = first; other <= last; ++other) {
    if (other != run && runs_[other].size > (runs_.size() > 2 ? 1 : 2)) return true;
    if (other < last) least = std::min(least, step_inside(other).size());
  }
  std::size_t whole = 0;
  for (std::size_t other = first; other < last; ++other) {
    const double steps = step_inside(other).size() / least;
    if (steps < 4.5 && std::abs(steps - std::round(steps)) <= 1e-4 + 8 * noise_.width / least) {
      ++whole;
    }
  }
  return whole >= 2 && 2 * whole > last - first;
}

Step TiedEnd::step_outside(std::size_t run) const {
  if (runs_.size() == 1) return step_;
  const bool is_coarser = runs_[run].value >= coarse_step_.inner * (1 - 1e-6);
  return outer_step(is_coarser ? coarse_step_ : step_, step_inside(run > 0 ? run - 1 : 0),
                    runs_[run].size, run == 0);
}

void TiedEnd::spread(Depths knots, double* values, std::size_t stride) const {
  for (std::size_t run = near_first_; run <= near_last_; ++run) {
    const Run& here = runs_[run];
    const double outer = step_outside(run).size() / 2;
    const double inner = std::min(outer, step_inside(run).size() / 2);
    const double spacing = (outer + inner) / static_cast<double>(here.size);
    const double start = here.value + (outer - spacing / 2);
    const std::size_t stop = std::min(here.last() + 1, knots.first + knots.count);
    for (std::size_t depth = std::max(here.first, knots.first); depth < stop; ++depth) {
      values[(depth - knots.first) * stride] =
          start - static_cast<double>(depth - here.first) * spacing;
    }
  }
}

std::size_t TiedEnd::nearest(double value) const {
  std::size_t run = 0;
  while (run + 1 < runs_.size() && value < runs_[run].value / 2 + runs_[run + 1].value / 2) ++run;
  return run;
}

// Counts under a logarithm or a root have steps that grow toward zero, and at a growing pace. The
// result is a guess at the first step beyond the data; 0 if the steps do not grow steadily.
double TiedEnd::growing_step() const {
  if (runs_.size() < 4 || runs_[1].size < 2 || runs_[2].size < 2) return 0;
  const double growth = step_inside(0).size() / step_inside(1).size();
  const double earlier = step_inside(1).size() / step_inside(2).size();
  const bool steady = earlier > 1.01 && earlier < 1.49 && growth > earlier && growth < most_growth;
  return steady && noise_.width == 0 ? step_inside(0).size() * growth * growth : 0;
}

double TiedEnd::snap(double limit) const {
  const std::size_t run = nearest(limit);
  const double anchor = runs_[run].value;
  if (run == 0 && limit - anchor > step_inside(0).size() / 2) {
    // The grid's points are unknown here, but none is more than half a step away.
    if (const double step = growing_step(); step > 0) return limit + step / 2;
  }
  const bool beside_ties =
      runs_[run].size > 1 || runs_[std::min(run + 1, runs_.size() - 1)].size > 1;
  return snap_outward(limit, {anchor, step_outside(run), beside_ties}, step_, noise_.width);
}

double TiedEnd::tidy(double value) const {
  const double anchor = runs_[nearest(value)].value;
  if (std::abs(value - anchor) > noise_.tolerance) return value;  // a stray, or beyond the knots
  return grid_point(anchor, step_, 0, noise_.width);
}

}  // namespace caltol::detail
