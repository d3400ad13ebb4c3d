#include "pivotal/ties.hpp"

#include "driver/parallel.hpp"
#include "math/roots.hpp"

namespace caltol::detail {

TiedEnd::TiedEnd(OrderedSample& sample, const EndWindow& window, const EndKnots& knots,
                 std::span<const double> sorted, double tolerance)
    : knots_(knots), tolerance_(tolerance), resolution_(infinity) {
  const double sign = window.upper ? 1 : -1;
  runs_.reserve(sorted.size() + 2);
  for (std::size_t knot = 0; knot < sorted.size(); ++knot) {
    const double value = sign * sorted[window.upper ? sorted.size() - 1 - knot : knot];
    if (runs_.empty() || runs_.back().value - value > tolerance)
      runs_.push_back({value, knots.first + knot, 0});
    ++runs_.back().size;
  }
  if (sorted.size() < sample.size()) add_neighbours(sample, sign);

  const auto weight = [&](std::size_t from, std::size_t to) {
    double sum = 0;
    for (std::size_t gap = std::max(from, window.first_gap);
         gap < std::min(to, window.last_gap + 1); ++gap) {
      sum += window.weight(static_cast<double>(gap));
    }
    return sum;
  };
  const double total = weight(1, window.n);
  for (std::size_t i = 0; i < runs_.size(); ++i) {
    const Run& run = runs_[i];
    const std::size_t last = run.first + run.size - 1;
    if (last < window.first_gap || run.first > window.last_gap + 1) continue;
    resolution_ = std::min({resolution_, gap_inside(i), i > 0 ? gap_inside(i - 1) : infinity});
    const double share = weight(run.first, last) / total;
    tied_share_ += share;
    has_long_run_ = has_long_run_ || run.size >= 3;
    if (run.size >= 4) lump_share_ = std::max(lump_share_, share);
  }
}

// The first and last runs may go on beyond the knots. One pass finds their true sizes, and the
// next value on each side.
void TiedEnd::add_neighbours(OrderedSample& sample, double sign) {
  const double top = runs_.front().value;
  const double bottom = runs_.back().value;
  std::size_t outside = 0;
  std::size_t inside = 0;
  double next_out = infinity;
  double next_in = -infinity;
  in_blocks(sample.values(), [&](std::span<const double> block) {
    for (const double raw : block) {
      const double value = sign * raw;
      const bool is_outside = value - top > tolerance_;
      const bool is_inside = bottom - value > tolerance_;
      outside += is_outside ? 1U : 0U;
      inside += is_inside ? 1U : 0U;
      if (value < next_out && is_outside) next_out = value;
      if (value > next_in && is_inside) next_in = value;
    }
  });
  runs_.front().size += runs_.front().first - (outside + 1);
  runs_.front().first = outside + 1;
  runs_.back().size = sample.size() - inside + 1 - runs_.back().first;
  if (outside > 0) runs_.insert(runs_.begin(), {next_out, outside, 1});
  if (inside > 0) runs_.push_back({next_in, sample.size() - inside + 1, 1});
}

double TiedEnd::gap_inside(std::size_t run) const {
  return run + 1 < runs_.size() ? runs_[run].value - runs_[run + 1].value : infinity;
}

// The rounding step on a run's outer side. A pair may be tied by chance, and gets the finest step.
// A longer run is taken to reach halfway to the next value out, since data that are rounded to
// significant figures coarsen outward.
double TiedEnd::outer_step(std::size_t run) const {
  const double gap = gap_inside(run > 0 ? run - 1 : 0);
  return runs_[run].size < 3 ? std::min(resolution_, gap) : gap;
}

// Few values may skip grid points, so fractions of the least gap are tried as the unit too.
bool TiedEnd::on_grid() const {
  const double span = runs_.front().value - runs_.back().value;
  double least = infinity;
  for (std::size_t run = 0; run < runs_.size(); ++run) least = std::min(least, gap_inside(run));
  for (int parts = 1; parts <= 16; ++parts) {
    const double unit = least / parts;
    if (span / unit > 8 * static_cast<double>(knots_.count)) break;
    bool whole = true;
    for (std::size_t run = 0; whole && run + 1 < runs_.size(); ++run) {
      whole = std::abs(std::remainder(gap_inside(run) / unit, 1.0)) < 0.01;
    }
    if (whole) return true;
  }
  return false;
}

void TiedEnd::spread(std::vector<double>& values) const {
  values.resize(knots_.count);
  std::size_t run = 0;
  for (std::size_t knot = 0; knot < values.size(); ++knot) {
    const std::size_t depth = knots_.first + knot;
    while (depth >= runs_[run].first + runs_[run].size) ++run;
    const double place = (static_cast<double>(depth - runs_[run].first) + 0.5) /
                         static_cast<double>(runs_[run].size);
    const double outer = outer_step(run) / 2;
    const double inner = std::min(outer, gap_inside(run) / 2);
    values[knot] = runs_[run].value + outer - place * (outer + inner);
  }
}

double TiedEnd::snap(double limit) const {
  const auto nearest = static_cast<std::size_t>(
      std::ranges::min_element(runs_, {},
                               [&](const Run& run) { return std::abs(run.value - limit); }) -
      runs_.begin());
  const double anchor = runs_[nearest].value;
  double snapped = limit;
  for (const double unit : {resolution_, outer_step(nearest)}) {
    const double steps = std::round((limit - anchor) / unit);
    // A grid value beyond the data is computed, and must not round to just short of the real one.
    snapped = std::max(snapped, anchor + steps * unit * (steps > 0 ? 1 + 1e-9 : 1 - 1e-9));
  }
  // Next to a tied value the grid may have coarsened, and the nearest observed value be the next
  // point of it.
  const bool beside_ties =
      runs_[nearest].size > 1 || runs_[std::min(nearest + 1, runs_.size() - 1)].size > 1;
  return beside_ties ? std::max(snapped, anchor) : snapped;
}

}  // namespace caltol::detail
