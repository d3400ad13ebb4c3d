// Compiled once for each instruction set, with CALTOL_PACK_WIDTH, CALTOL_KERNELS and
// CALTOL_KERNELS_NAME set by the build.
#include "kernels/kernels.hpp"

#include "kernels/pack.hpp"

namespace caltol::detail {
namespace {

void sort_marked(double* tile, double* marks, const Comparator* network, std::size_t comparators) {
  for (const Comparator* step = network; step != network + comparators; ++step) {
    const Comparator at = *step;
    for (std::size_t lane = 0; lane < lanes; lane += width<Pack>) {
      const Pack a = load<Pack>(tile + at.low + lane);
      const Pack b = load<Pack>(tile + at.high + lane);
      const Pack mark_a = load<Pack>(marks + at.low + lane);
      const Pack mark_b = load<Pack>(marks + at.high + lane);
      const Pack order = a == b ? mark_a - mark_b : a - b;
      store(tile + at.low + lane, smaller(a, b));
      store(tile + at.high + lane, larger(b, a));
      store(marks + at.low + lane, order > 0.0 ? mark_b : mark_a);
      store(marks + at.high + lane, order > 0.0 ? mark_a : mark_b);
    }
  }
}

void sort(double* tile, double* marks, std::size_t size, const Comparator* network,
          std::size_t comparators, double* probe) {
  for (std::size_t lane = 0; lane < lanes; lane += width<Pack>) {
    Pack zero{};
    for (std::size_t i = 0; i < size; ++i) zero += load<Pack>(tile + i * lanes + lane) * 0.0;
    store(probe + lane, zero);
  }
  if (marks != nullptr) {
    sort_marked(tile, marks, network, comparators);
    return;
  }
  for (const Comparator* step = network; step != network + comparators; ++step) {
    double* low = tile + step->low;
    double* high = tile + step->high;
    for (std::size_t lane = 0; lane < lanes; lane += width<Pack>) {
      const Pack a = load<Pack>(low + lane);
      const Pack b = load<Pack>(high + lane);
      store(low + lane, smaller(a, b));
      store(high + lane, larger(b, a));
    }
  }
}

// Walks from the mode in both directions, for `Packs` packs of lanes in step. A density below
// 2^-60 becomes 0, so that a lane's result does not depend on how far its neighbours walk.
template <class P, std::size_t Packs>
void end_masses(const EndGeometry& geometry, const EndValues& end, double lambda, EndMasses& out) {
  const EndGeometry shape = geometry;
  const EndValues knots = end;
  double* const densities = out.density;
  double* const masses = out.mass;
  const auto gap = [&](std::size_t piece, std::size_t pack) {
    const double* outer =
        knots.values + static_cast<std::ptrdiff_t>(piece) * knots.step + pack * width<P>;
    return (load<P>(outer) - load<P>(outer + knots.step)) * knots.sign;
  };
  // A flat piece is given a tiny rate, for which lost / rate is its width.
  const auto rate = [&](double piece) {
    return larger(magnitude(shape.first_rate + piece * shape.rate_step), 1e-30);
  };

  P eta[Packs];
  P total[Packs];
  P density[Packs];
  for (std::size_t pack = 0; pack < Packs; ++pack) {
    P scale{};
    P least = gap(shape.first_weight, pack);
    for (std::size_t i = 0; i < shape.weight_count; ++i) {
      const P here = gap(shape.first_weight + i, pack);
      scale += here * shape.weights[i];
      least = smaller(least, here);
    }
    eta[pack] = lambda / scale;
    total[pack] = P{};
    store(out.eta + pack * width<P>, eta[pack]);
    store(out.least_gap + pack * width<P>, least);
  }

  const auto start = [&] {
    for (std::size_t pack = 0; pack < Packs; ++pack) {
      density[pack] = splat<P>(1);
      store(densities + shape.mode * lanes + pack * width<P>, density[pack]);
    }
  };
  const auto add_mass = [&](std::size_t row, std::size_t pack, P mass) {
    store(masses + row * lanes + pack * width<P>, mass);
    total[pack] += mass;
  };
  // Crosses a piece to a knot, and says whether any lane has mass beyond it.
  const auto cross = [&](std::size_t piece, std::size_t knot) {
    const double falls = rate(static_cast<double>(static_cast<std::ptrdiff_t>(piece)));
    const double inverse = 1 / falls;
    P alive{};
    for (std::size_t pack = 0; pack < Packs; ++pack) {
      const Decay<P> step = decay(gap(piece, pack) * eta[pack] * falls);
      add_mass(piece + 1, pack, density[pack] * step.lost * inverse);
      const P next = density[pack] * step.kept;
      density[pack] = next > 0x1p-60 ? next : P{};
      store(densities + knot * lanes + pack * width<P>, density[pack]);
      alive += density[pack];
    }
    return piece % 8 != 7 || !all_zero(alive);
  };
  const auto add_tail = [&](std::size_t row) {
    const double inverse = 1 / rate(static_cast<double>(row) - 1);
    for (std::size_t pack = 0; pack < Packs; ++pack) add_mass(row, pack, density[pack] * inverse);
  };

  start();
  std::size_t knot = shape.mode;
  for (bool alive = true; alive && knot > 0; --knot) alive = cross(knot - 1, knot - 1);
  add_tail(knot);
  out.outermost = knot;

  start();
  knot = shape.mode;
  for (bool alive = true; alive && knot + 1 < shape.knots; ++knot) alive = cross(knot, knot + 1);
  add_tail(knot + 1);
  out.innermost = knot;

  for (std::size_t pack = 0; pack < Packs; ++pack) store(out.total + pack * width<P>, total[pack]);
}

// The log density is summed outward from the target, so a far outlier costs no accuracy near it.
void split_masses(const SplitInput& input, SplitMasses& out) {
  const SplitInput in = input;
  for (std::size_t lane = 0; lane < lanes; lane += width<Pack>) {
    const auto slope = [&](std::size_t row) {
      return in.expected - load<Pack>(in.counts + row * lanes + lane);
    };
    const auto at = [&](std::size_t knot) { return in.scratch + knot * lanes + lane; };

    Pack peak{};
    Pack level{};
    store(at(in.target), level);
    for (std::size_t knot = in.target + 1; knot < in.knots; ++knot) {
      level += slope(knot) * in.widths[knot - 1];
      store(at(knot), level);
      peak = larger(peak, level);
    }
    level = Pack{};
    for (std::size_t knot = in.target; knot > 0; --knot) {
      level -= slope(knot) * in.widths[knot - 1];
      store(at(knot - 1), level);
      peak = larger(peak, level);
    }
    for (std::size_t knot = 0; knot < in.knots; ++knot) {
      store(at(knot), decay(peak - load<Pack>(at(knot))).kept);
    }

    const auto mass_up_to = [&](std::size_t knot) {
      const Pack left = load<Pack>(at(knot - 1));
      const Pack right = load<Pack>(at(knot));
      const Pack rise = slope(knot) * in.widths[knot - 1];
      const Pack nearly_flat =
          (left + right) * in.widths[knot - 1] * (0.5 - rise * rise * (1.0 / 24));
      return magnitude(rise) < 1e-3 ? nearly_flat : (right - left) / slope(knot);
    };
    const Pack first = load<Pack>(at(0));
    const Pack last = load<Pack>(at(in.knots - 1));
    Pack below = first / slope(0);
    Pack above = -last / slope(in.knots);
    for (std::size_t knot = 1; knot <= in.target; ++knot) below += mass_up_to(knot);
    for (std::size_t knot = in.target + 1; knot < in.knots; ++knot) above += mass_up_to(knot);
    store(out.below + lane, below);
    store(out.above + lane, above);
    store(out.first_density + lane, first);
    store(out.last_density + lane, last);
  }
}

void logarithms(double* tile, std::size_t rows) {
  for (std::size_t i = 0; i < rows * lanes; i += width<Pack>)
    store(tile + i, logarithm(load<Pack>(tile + i)));
}

}  // namespace

const Kernels CALTOL_KERNELS{
    CALTOL_KERNELS_NAME,   sort,         end_masses<Pack, lanes / width<Pack>>,
    end_masses<double, 1>, split_masses, logarithms};

}  // namespace caltol::detail
