// The vectorised inner loops. They work on tiles: four samples side by side, so that value i of
// lane l is tile[i * lanes + l]. Every instruction set gives the same bits.
//
// This header is compiled with wider instruction sets than the CPU may have, so it holds no inline
// function: the linker could keep that copy for the whole program.
#pragma once

#include <cstddef>
#include <cstdint>

namespace caltol::detail {

inline constexpr std::size_t lanes = 4;

// One step of a sorting network, as offsets into a tile.
struct Comparator {
  std::uint16_t low;
  std::uint16_t high;
};

// The knots of one end's posterior, numbered from the outside in. Piece i lies inside knot i, and
// across it the log density falls inward by eta * (first_rate + i * rate_step) * its width.
struct EndGeometry {
  std::size_t knots;
  std::size_t mode;  // the first piece whose rate is not negative
  double first_rate;
  double rate_step;
  std::size_t first_weight;  // the scale is the weighted sum of the widths from this piece on
  std::size_t weight_count;
  const double* weights;
};

// Knot i is sign * values[i * step]: both ends are seen as upper ends.
struct EndValues {
  const double* values;
  std::ptrdiff_t step;
  double sign;
};

// The unnormalised posterior of each lane, in units of 1 / eta.
struct EndMasses {
  double* density;  // a tile, by knot
  double* mass;     // a tile: row 0 is the outer tail, and row i + 1 is piece i
  double eta[lanes];
  double total[lanes];
  double least_gap[lanes];  // among the pieces that make the scale
  std::size_t outermost;    // the knots beyond these two carry no mass, and are not written
  std::size_t innermost;
};

// Resamples side by side on shared knots, one of which is the target.
struct SplitInput {
  std::size_t knots;
  std::size_t target;
  const double* widths;  // eta times the gap after each knot
  const double* counts;  // a tile of knots + 1 rows: the values below each piece, tails included
  double expected;       // n * tau
  double* scratch;       // a tile, by knot
};

struct SplitMasses {
  double below[lanes];
  double above[lanes];
  double first_density[lanes];  // relative to the mode
  double last_density[lanes];
};

struct Kernels {
  const char* name;
  // Sorts each lane. `probe` is 0 for a lane of finite values, and NaN otherwise. `marks` is null,
  // or a tile that moves with the values, and orders the equal ones.
  void (*sort)(double* tile, double* marks, std::size_t size, const Comparator* network,
               std::size_t comparators, double* probe);
  // The pivotal posterior at eta = lambda / scale.
  void (*end_masses)(const EndGeometry&, const EndValues&, double lambda, EndMasses&);
  // The same for lane 0 alone, which may be a plain array.
  void (*end_masses_single)(const EndGeometry&, const EndValues&, double lambda, EndMasses&);
  // The posterior mass on each side of the target.
  void (*split_masses)(const SplitInput&, SplitMasses&);
  // Replaces the positive values of a tile by their logarithms, to a relative 1e-15.
  void (*logarithms)(double* tile, std::size_t rows);
};

extern const Kernels scalar_kernels;
extern const Kernels baseline_kernels;
extern const Kernels avx2_kernels;

// The set for this CPU.
const Kernels& kernels();

}  // namespace caltol::detail
