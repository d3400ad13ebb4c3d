// Compiled once for each instruction set, with CALTOL_PACK_WIDTH, CALTOL_KERNELS and
// CALTOL_KERNELS_NAME set by the build.
#include "kernels/kernels.hpp"

#include "kernels/counted_posterior.hpp"
#include "kernels/elementwise.hpp"
#include "kernels/end_posterior.hpp"
#include "kernels/lot_shares.hpp"
#include "kernels/pack.hpp"
#include "kernels/plain_ties.hpp"
#include "kernels/products.hpp"
#include "kernels/split_mix.hpp"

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
    const auto zero = [&](std::size_t row) { return load<Pack>(tile + row * lanes + lane) * 0.0; };
    Pack zeros = zero(size - 1);
    for (std::size_t i = 0; i + 1 < size; i += 2) zeros += zero(i) + zero(i + 1);
    store(probe + lane, zeros);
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

void exponentials(const UniformSource* sources, std::size_t rows, const std::uint64_t* numbers,
                  const std::uint64_t* keys, double* tile) {
  using Bits = BitsOf<Pack>::type;
  for (std::size_t lane = 0; lane < lanes; lane += width<Pack>) {
    Bits number;
    Bits key;
    std::memcpy(&number, numbers + lane, sizeof number);
    std::memcpy(&key, keys + lane, sizeof key);
    for (std::size_t row = 0; row < rows; ++row) {
      const UniformSource source = sources[row];
      const Bits bits = source.increment != 0 ? number * source.increment
                                              : split_mix(key + (source.offset + split_mix_step));
      const Pack uniform = recast<Pack>((bits >> 12U) | 0x3ff0000000000000U) - (1 - 0x1p-53);
      store(tile + row * lanes + lane, -logarithm(uniform));
    }
  }
}

void logit_places(double* tile, std::size_t rows, const LogitTable& given) {
  const LogitTable table = given;
  for (std::size_t lane = 0; lane < lanes; lane += width<Pack>) {
    Pack total{};
    for (std::size_t row = 0; row <= rows; ++row) {
      total += load<Pack>(tile + row * lanes + lane);
      store(tile + row * lanes + lane, total);
    }
    for (std::size_t row = 0; row < rows; ++row) {
      const Pack above = load<Pack>(tile + row * lanes + lane);
      const Pack place = (logarithm((total - above) / above) + table.reach) * table.steps;
      store(tile + row * lanes + lane, smaller(larger(place, Pack{}), splat<Pack>(table.last)));
    }
  }
}

void interpolate(const double* table, const double* places, std::size_t rows, double* tile) {
  for (std::size_t i = 0; i < rows * lanes; i += width<Pack>) {
    store(tile + i, look_up(table, load<Pack>(places + i)));
  }
}

}  // namespace

const Kernels CALTOL_KERNELS{
    CALTOL_KERNELS_NAME,
    sort,
    {lanes, end_scales<Pack, lanes>, end_limits<Pack, lanes>, counted_limits<Pack, lanes>},
    {1, end_scales<double, 1>, end_limits<double, 1>, counted_limits<double, 1>},
    spread_ties,
    split_masses,
    exponentials,
    logit_places,
    interpolate,
    lot_shares,
    {take_logs, take_log_shares, take_exps, take_exps_less_one},
    {dot_products, upper_products, subtract_columns, weigh_rows, row_leverages}};

}  // namespace caltol::detail
