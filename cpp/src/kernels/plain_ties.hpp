// Ties on a plain grid, for a tile at once; pivotal/ties.cpp gives the reasons for each rule. Like
// pack.hpp, it has internal linkage.
#pragma once

#include <cmath>

#include "kernels/end_posterior.hpp"

namespace caltol::detail {
namespace {  // NOLINT(misc-anonymous-namespace-in-header)

// Every knot carries its run's number, ends and gaps, so that no lane needs a list of runs.
class PlainTieReader {
 public:
  PlainTieReader(const TieWindow& window, double* scratch, double* spread, std::size_t lane)
      : window_(window), scratch_(scratch + lane), values_(spread + lane), lane_(lane) {}

  void operator()(const EndValues& knots, PlainTies& out) {
    number_runs(knots);
    const Pack first_run = at(run, window_.first);
    const Pack last_run = at(run, window_.last);
    near_first_ = larger(first_run - 2.0, Pack{});
    near_last_ = last_run + 2.0;
    const auto is_tied = last_run - first_run < number(window_.last - window_.first);
    const Pack has_stray = find_step(out);  // first, since it completes the runs
    const Pack care = larger(has_stray, larger(may_have_lump(), may_be_noisy()));
    store(out.needs_care + lane_, care);
    spread(is_tied ? one - care : Pack{}, out);
  }

 private:
  enum Column : std::uint8_t { first, last, run, gap_outside, gap_inside };

  static double number(std::size_t knot) {
    return static_cast<double>(static_cast<std::ptrdiff_t>(knot));
  }
  [[nodiscard]] double* cell(Column column, std::size_t knot) const {
    return scratch_ + (column * window_.knots + knot) * lanes;
  }
  [[nodiscard]] Pack at(Column column, std::size_t knot) const {
    return load<Pack>(cell(column, knot));
  }
  [[nodiscard]] Pack value(std::size_t knot) const { return load<Pack>(values_ + knot * lanes); }

  void number_runs(const EndValues& knots) {
    Pack previous = knot_value<Pack>(knots, 0, lane_) * knots.sign;
    Pack count{};
    Pack start{};
    Pack gap{};
    for (std::size_t knot = 0; knot < window_.knots; ++knot) {
      const Pack here = knot_value<Pack>(knots, knot, lane_) * knots.sign;
      const auto is_new = here < previous;
      count = is_new ? count + 1.0 : count;
      start = is_new ? splat<Pack>(number(knot)) : start;
      gap = is_new ? previous - here : gap;
      largest_gap_ = larger(largest_gap_, gap);
      store(values_ + knot * lanes, here);
      store(cell(run, knot), count);
      store(cell(first, knot), start);
      store(cell(gap_outside, knot), gap);
      previous = here;
    }
  }

  // Also completes each run from its inner end. 1 where a stray value may have made the least gap.
  Pack find_step(PlainTies& out) {
    Pack next = value(window_.knots - 1);
    Pack stop = splat<Pack>(number(window_.knots - 1));
    Pack gap = none;
    Pack confirmed = none;
    Pack step_knot{};
    for (std::size_t knot = window_.knots; knot-- > 0;) {
      const Pack here = value(knot);
      const Pack place = splat<Pack>(number(knot));
      const Pack own = at(run, knot);
      const auto ends = here > next;
      gap = ends ? here - next : gap;
      const Pack near = ((own >= near_first_) && (own < near_last_) && ends) ? gap : none;
      const auto repeats = (at(first, knot) < place) && (stop > place + 1.0);
      const auto recurs =
          (own > near_first_) && (magnitude(gap - at(gap_outside, knot)) <= 1e-6 * gap);
      confirmed = smaller(confirmed, (repeats || recurs) ? near : none);
      step_knot = near <= step_ ? place : step_knot;
      step_ = smaller(step_, near);
      stop = ends ? place : stop;
      store(cell(last, knot), stop);
      store(cell(gap_inside, knot), gap);
      next = here;
    }
    store(out.step_knot + lane_, step_knot);
    const Pack parts = smaller(confirmed / step_, splat<Pack>(9));
    const Pack off = magnitude(parts - ((parts + 0x1.8p52) - 0x1.8p52));
    const auto divides = (parts < 8.5) && (off < 1e-7);
    return ((step_ < none) && (divides || (confirmed == none))) ? Pack{} : one;
  }

  // 1 where a run may be a lump, or fill the window.
  [[nodiscard]] Pack may_have_lump() const {
    const double least_lump = window_.knots >= 24 ? 7 : 4;
    Pack held{};
    Pack heavy{};
    for (std::size_t knot = window_.first; knot < window_.last; ++knot) {
      const Pack size = at(last, knot) - at(first, knot) + 1.0;
      const double* share = window_.shares + (knot - window_.first);
      held = at(last, knot) > number(knot) ? held + (share[1] - share[0]) : Pack{};
      heavy = (((held > 0.499) && (size >= least_lump)) || (held > 0.999)) ? one : heavy;
    }
    return heavy;
  }

  // 0 where the gaps fall to the least in two steps of under 16 times each.
  [[nodiscard]] Pack may_be_noisy() const {
    const Pack small = largest_gap_ * (1.0 / 16);
    Pack least = none;
    Pack least_large = none;
    for (std::size_t knot = 0; knot < window_.knots; ++knot) {
      const Pack gap = at(gap_inside, knot);
      least = smaller(least, gap);
      least_large = smaller(least_large, gap > small ? gap : none);
    }
    return least > least_large * (1.0 / 16) ? Pack{} : one;
  }

  void spread(Pack wanted, PlainTies& out) const {
    Pack near_first = none;
    Pack near_last{};
    for (std::size_t knot = 0; knot < window_.knots; ++knot) {
      const Pack own = at(run, knot);
      if (all_zero(own <= near_last_ ? wanted : Pack{})) break;
      const auto is_near = (own >= near_first_) && (own <= near_last_) && (wanted > 0.0);
      const Pack start = at(first, knot);
      const Pack size = at(last, knot) - start + 1.0;
      const Pack inside = at(gap_inside, knot);
      const Pack gap = own > 0.0 ? at(gap_outside, knot) : inside;
      const auto is_narrow = gap < step_;
      const auto reaches = (is_narrow && (own > 0.0)) || ((gap >= step_) && (size >= 3.0));
      const Pack outer = (reaches ? gap : step_) * 0.5;
      const Pack spacing = (outer + smaller(inside * 0.5, outer)) / size;
      const Pack moved = value(knot) + (outer - spacing * 0.5) - (number(knot) - start) * spacing;
      store(values_ + knot * lanes, is_near ? moved : value(knot));
      near_first = is_near ? smaller(near_first, start) : near_first;
      near_last = is_near ? splat<Pack>(number(knot)) : near_last;
    }
    store(out.near_first + lane_, near_first);
    store(out.near_last + lane_, near_last);
  }

  const TieWindow window_;
  double* const scratch_;
  double* const values_;
  const std::size_t lane_;
  const Pack one = splat<Pack>(1);
  const Pack none = splat<Pack>(HUGE_VAL);
  Pack near_first_{};  // as runs
  Pack near_last_{};
  Pack largest_gap_{};
  Pack step_ = none;
};

inline void spread_ties(const TieWindow& window, const EndValues& knots, double* scratch,
                        double* spread, PlainTies& out) {
  out.last = scratch + window.knots * lanes;
  for (std::size_t lane = 0; lane < lanes; lane += width<Pack>) {
    PlainTieReader(window, scratch, spread, lane)(knots, out);
  }
}

}  // namespace
}  // namespace caltol::detail
