// The default method's limit where each lane has counts of its own at its knots, as a censored
// sample has. Like pack.hpp, it has internal linkage.
#pragma once

#include "kernels/kernels.hpp"
#include "kernels/pack.hpp"

namespace caltol::detail {
namespace {  // NOLINT(misc-anonymous-namespace-in-header)

// Row i + 1 of the scratch's parts is the piece inside knot i, and row 0 is the outer tail. The
// modes differ between lanes, so the density is carried away from each through a mask.
template <class P, std::size_t Lanes>
void counted_limits(const CountedEnd& given, double* scratch, double* limits) {
  const CountedEnd end = given;
  const std::size_t rows = end.knots + 1;
  for (std::size_t lane = 0; lane < Lanes; lane += width<P>) {
    const auto cell = [&](std::size_t part, std::size_t row) {
      return scratch + (part * rows + row) * Lanes + lane;
    };
    const auto value = [&](std::size_t knot) { return load<P>(end.values + knot * Lanes + lane); };
    const auto slope = [&](std::size_t row) {
      const P rate = row == 0 ? splat<P>(-end.expected)
                              : load<P>(end.counts + (row - 1) * Lanes + lane) - end.expected;
      return magnitude(rate) < 1e-30 ? splat<P>(1e-30) : rate;
    };
    enum : std::uint8_t {
      kept,
      mass,
      entry
    };  // the last is the density at its knot nearer the mode
    const P eta = load<P>(end.eta + lane);

    P density = splat<P>(1);
    for (std::size_t row = 0; row < rows; ++row) {
      const P rate = slope(row);
      const bool is_tail = row == 0 || row + 1 == rows;
      const Decay<P> step = is_tail ? Decay<P>{P{}, splat<P>(1)}
                                    : decay((value(row - 1) - value(row)) * eta * magnitude(rate));
      store(cell(kept, row), step.kept);
      store(cell(mass, row), step.lost / magnitude(rate));
      store(cell(entry, row), density);
      density = rate > 0.0 ? larger(density * step.kept, splat<P>(1e-200)) : density;
    }
    P total{};
    density = splat<P>(1);
    for (std::size_t row = rows; row-- > 0;) {
      const auto outward = slope(row) < 0.0;
      const P start = outward ? density : load<P>(cell(entry, row));
      store(cell(entry, row), start);
      store(cell(mass, row), start * load<P>(cell(mass, row)));
      total += load<P>(cell(mass, row));
      density = outward ? larger(density * load<P>(cell(kept, row)), splat<P>(1e-200)) : density;
    }

    P beyond = (1 - end.level) * total;
    P searching = splat<P>(1);
    P start{};
    P share{};  // of the entry's density
    P rate = splat<P>(1);
    for (std::size_t row = 0; row < rows && !all_zero(searching); ++row) {
      const P here = load<P>(cell(mass, row));
      const auto open = searching > 0.0;
      const auto outward = slope(row) < 0.0;
      start = open
                  ? (outward ? value(row + 1 < rows ? row : row - 1) : value(row > 0 ? row - 1 : 0))
                  : start;
      share = open ? (outward ? here - beyond : beyond) / load<P>(cell(entry, row)) : share;
      rate = open ? slope(row) : rate;
      searching = beyond > here ? searching : P{};
      beyond -= here;
    }
    store(limits + lane, start + logarithm_1p(-magnitude(rate) * share) / rate / eta);
  }
}

}  // namespace
}  // namespace caltol::detail
