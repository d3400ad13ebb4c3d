#include "pivotal/runs.hpp"

#include <algorithm>
#include <cmath>

#include "math/roots.hpp"

namespace caltol::detail {
namespace {

// A grid's step is at least this many times the noise on it.
constexpr double separation = 16;

double gap_after(std::span<const Run> runs, std::size_t run) {
  return runs[run].value - runs[run + 1].value;
}

bool equal_or_double(double a, double b) {
  const double ratio = std::max(a, b) / std::min(a, b);
  return ratio < 1.06 || std::abs(ratio - 2) < 0.12;
}

// Whether the gaps far below `step` are noise. They could also be the data's own, with `step` the
// way to a far value or to another mode; but those lie on no grid, and hold many distinct values.
Noise as_noise(std::span<const Run> runs, double step) {
  const double tolerance = step / separation;
  double width = 0;
  double previous_gap = 0;
  bool even = false;
  std::size_t clusters = 0;
  std::size_t split = 0;  // clusters with more than one level
  std::size_t most_levels = 0;
  std::size_t largest = 0;
  for (std::size_t first = 0, last = 0; first < runs.size(); first = ++last) {
    while (last + 1 < runs.size() && gap_after(runs, last) <= tolerance) ++last;
    ++clusters;
    split += last > first ? 1 : 0;
    width = std::max(width, runs[first].value - runs[last].value);
    most_levels = std::max(most_levels, last - first + 1);
    largest = std::max(largest, runs[last].last() - runs[first].first + 1);
    if (last + 1 == runs.size()) break;
    even = even || (previous_gap > 0 && equal_or_double(previous_gap, gap_after(runs, last)));
    previous_gap = gap_after(runs, last);
  }
  const double ratio = width / step;
  const std::size_t close_gaps = runs.back().last() - runs.front().first + 1 - clusters;
  const bool only_one_cluster = close_gaps + 1 == largest && largest > 3;
  const bool is_noise = even && !only_one_cluster && ratio <= 2 / separation &&
                        (split > 1 || ratio < 1e-3) && (most_levels <= 12 || ratio < 1e-9) &&
                        // about the chance of so many gaps so small in smooth data
                        std::pow(ratio, static_cast<double>(close_gaps)) < 1e-8;
  return is_noise ? Noise{tolerance, width} : Noise{};
}

}  // namespace

// Without a branch on the values, which would be mispredicted half of the time.
void Runs::find(const EndValues& values, std::size_t count, std::size_t depth) {
  if (runs_.size() < count + 1) runs_.resize(count + 1);
  const EndValues knots = values;
  Run* const runs = runs_.data();
  std::size_t found = 0;
  double previous = infinity;
  for (std::size_t knot = 0; knot < count; ++knot) {
    const double value = knots.sign * knots.values[static_cast<std::ptrdiff_t>(knot) * knots.step];
    runs[found].value = value;
    runs[found].first = depth + knot;
    found += static_cast<std::size_t>(value < previous);
    previous = value;
  }
  runs[found].first = depth + count;
  for (std::size_t run = 0; run < found; ++run)
    runs[run].size = runs[run + 1].first - runs[run].first;
  size_ = found;
}

void Runs::insert(std::size_t place, Run run) {
  runs_.insert(runs_.begin() + static_cast<std::ptrdiff_t>(place), run);
  runs_.resize(++size_);
}

void Runs::erase(std::size_t place) {
  runs_.erase(runs_.begin() + static_cast<std::ptrdiff_t>(place));
  --size_;
}

// Descends through the sizes of the gaps, and tries each place where they fall sharply.
Noise find_noise(std::span<const Run> runs) {
  double step = 0;
  double least = infinity;
  for (std::size_t run = 0; run + 1 < runs.size(); ++run) {
    step = std::max(step, gap_after(runs, run));
    least = std::min(least, gap_after(runs, run));
  }
  while (least <= step / separation) {
    double least_large = step;
    double most_small = 0;
    for (std::size_t run = 0; run + 1 < runs.size(); ++run) {
      const double gap = gap_after(runs, run);
      const bool is_small = gap <= step / separation;
      least_large = std::min(least_large, is_small ? step : gap);
      most_small = std::max(most_small, is_small ? gap : 0);
    }
    if (least_large == step) {
      if (const Noise noise = as_noise(runs, step); noise.width > 0) return noise;
    }
    step = least_large < step ? least_large : most_small;
  }
  return {};
}

void Runs::join(double tolerance) {
  std::size_t kept = 0;
  double previous = runs_[0].value;
  for (std::size_t run = 1; run < size_; ++run) {
    const Run next = runs_[run];
    if (previous - next.value <= tolerance) {
      runs_[kept].size += next.size;
    } else {
      runs_[++kept] = next;
    }
    previous = next.value;
  }
  size_ = kept + 1;
}

}  // namespace caltol::detail
