// The default method's scale and limit, for `Lanes` samples in packs of type P. Like pack.hpp, it
// has internal linkage.
#pragma once

#include "kernels/kernels.hpp"
#include "kernels/pack.hpp"

namespace caltol::detail {
namespace {  // NOLINT(misc-anonymous-namespace-in-header)

template <class P>
P knot_value(const EndValues& knots, std::size_t knot, std::size_t lane) {
  return load<P>(knots.values + static_cast<std::ptrdiff_t>(knot) * knots.step +
                 static_cast<std::ptrdiff_t>(lane));
}

template <class P>
P piece_width(const EndValues& knots, std::size_t piece, std::size_t lane) {
  return (knot_value<P>(knots, piece, lane) - knot_value<P>(knots, piece + 1, lane)) * knots.sign;
}

template <class P, std::size_t Lanes>
void end_scales(const EndGeometry& shape, const EndValues& knots, EndScales& out) {
  for (std::size_t lane = 0; lane < Lanes; lane += width<P>) {
    P scale{};
    P least = piece_width<P>(knots, shape.first_weight, lane);
    for (std::size_t i = 0; i < shape.weight_count; ++i) {
      const P gap = piece_width<P>(knots, shape.first_weight + i, lane);
      scale += gap * shape.weights[i];
      least = smaller(least, gap);
    }
    store(out.scale + lane, scale);
    store(out.least_gap + lane, least);
  }
}

// The unnormalised posterior, in units of 1 / eta. Row 0 of the masses is the outer tail, and row
// i + 1 is piece i.
template <class P, std::size_t Lanes>
class EndPosterior {
 public:
  // Walks from the mode in both directions. A density below 2^-44 becomes 0, so that a lane's
  // result does not depend on how far its neighbours walk.
  EndPosterior(const EndGeometry& shape, const EndValues& knots, const EndScales& scales,
               double lambda, double* scratch)
      : shape_(shape), knots_(knots), densities_(scratch), masses_(scratch + shape.knots * Lanes) {
    for (std::size_t pack = 0; pack < packs; ++pack) {
      eta_[pack] = lambda / load<P>(scales.scale + pack * width<P>);
      store(densities_ + shape.mode * Lanes + pack * width<P>, splat<P>(1));
    }
    outermost_ = walk<true>();
    innermost_ = walk<false>();
  }

  void quantiles(double level, EndLimits& out) const {
    for (std::size_t lane = 0; lane < Lanes; lane += width<P>) {
      store(out.limit + lane, quantile(level, lane));
      store(out.eta + lane, eta_[lane / width<P>]);
      store(out.first_density + lane, load<P>(densities_ + outermost_ * Lanes + lane));
      store(out.last_density + lane, load<P>(densities_ + innermost_ * Lanes + lane));
    }
  }

 private:
  static constexpr std::size_t packs = Lanes / width<P>;

  // Returns the knot at which it stopped.
  template <bool Outward>
  std::size_t walk() {
    const EndValues knots = knots_;
    double* const densities = densities_;
    double* const masses = masses_;
    P eta[packs];
    P density[packs];
    P total[packs];
    for (std::size_t pack = 0; pack < packs; ++pack) {
      eta[pack] = eta_[pack] * knots.sign;
      density[pack] = splat<P>(1);
      total[pack] = total_[pack];
    }
    std::size_t knot = shape_.mode;
    for (const std::size_t last = Outward ? 0 : shape_.knots - 1; knot != last;) {
      const std::size_t piece = Outward ? --knot : knot++;
      const double falls = shape_.rates[piece + 1];
      const double inverse = shape_.inverse_rates[piece + 1];
      for (std::size_t pack = 0; pack < packs; ++pack) {
        const std::size_t lane = pack * width<P>;
        const P gap = knot_value<P>(knots, piece, lane) - knot_value<P>(knots, piece + 1, lane);
        const Decay<P> step = decay(gap * eta[pack] * falls);
        const P mass = density[pack] * step.lost * inverse;
        const P next = density[pack] * step.kept;
        density[pack] = next > 0x1p-44 ? next : P{};
        store(masses + (piece + 1) * Lanes + lane, mass);
        store(densities + knot * Lanes + lane, density[pack]);
        total[pack] += mass;
      }
      if (piece % 4 != 3) continue;
      P alive = density[0];
      for (std::size_t pack = 1; pack < packs; ++pack) alive += density[pack];
      if (all_zero(alive)) break;
    }
    const std::size_t tail = Outward ? knot : knot + 1;
    const double inverse = shape_.inverse_rates[tail];
    for (std::size_t pack = 0; pack < packs; ++pack) {
      store(masses + tail * Lanes + pack * width<P>, density[pack] * inverse);
      total_[pack] = total[pack] + density[pack] * inverse;
    }
    return knot;
  }

  // Finds the row in which the mass beyond the limit runs out. That piece is entered from its knot
  // that is nearer to the mode.
  [[nodiscard]] P quantile(double level, std::size_t lane) const {
    P beyond = (1 - level) * total_[lane / width<P>];
    P searching = splat<P>(1);
    P start{};
    P density{};
    P mass{};
    P slope{};  // the rate, negative for a piece inward of the mode
    for (std::size_t row = outermost_; row <= innermost_ + 1 && !all_zero(searching); ++row) {
      const bool outward = row <= shape_.mode;
      const std::size_t knot = outward ? row : row - 1;
      const P here = load<P>(masses_ + row * Lanes + lane);
      const auto open = searching > 0.0;
      start = open ? knot_value<P>(knots_, knot, lane) : start;
      density = open ? load<P>(densities_ + knot * Lanes + lane) : density;
      mass = open ? (outward ? here - beyond : beyond) : mass;
      slope = open ? splat<P>(outward ? shape_.rates[row] : -shape_.rates[row]) : slope;
      searching = beyond > here ? searching : P{};
      beyond -= here;
    }
    const P fall = -logarithm_1p(-magnitude(slope) * mass / density);
    return start + knots_.sign * (fall / slope / eta_[lane / width<P>]);
  }

  const EndGeometry shape_;
  const EndValues knots_;
  double* const densities_;
  double* const masses_;
  P eta_[packs];
  P total_[packs] = {};
  std::size_t outermost_;  // the knots beyond these two carry no mass, and are not written
  std::size_t innermost_;
};

template <class P, std::size_t Lanes>
void end_limits(const EndGeometry& shape, const EndValues& knots, const EndScales& scales,
                double lambda, double level, double* scratch, EndLimits& out) {
  EndPosterior<P, Lanes>(shape, knots, scales, lambda, scratch).quantiles(level, out);
}

}  // namespace
}  // namespace caltol::detail
