// The vectorised inner loops. They work on tiles: eight samples side by side, so that value i of
// lane l is tile[i * lanes + l]. Every instruction set gives the same bits.
//
// This header is compiled with wider instruction sets than the CPU may have, so it holds no inline
// function: the linker could keep that copy for the whole program.
#pragma once

#include <cstddef>
#include <cstdint>

namespace caltol::detail {

inline constexpr std::size_t lanes = 8;

// One step of a sorting network, as offsets into a tile.
struct Comparator {
  std::uint16_t low;
  std::uint16_t high;
};

// The knots of one end's posterior, numbered from the outside in. Piece i lies inside knot i, and
// across it the log density falls away from the mode by eta * rates[i + 1] * its width. Rate 0 is
// the outer tail's.
struct EndGeometry {
  std::size_t knots;
  std::size_t mode;
  const double* rates;
  const double* inverse_rates;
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

// Of each lane.
struct EndScales {
  double scale[lanes];
  double least_gap[lanes];  // among the pieces that make the scale
};

struct EndLimits {
  double limit[lanes];
  double eta[lanes];
  double first_density[lanes];  // at the outermost knot; 0 if no mass reaches it
  double last_density[lanes];
};

// Knots from the outside in, as an upper end, a row for each.
struct CountedEnd {
  std::size_t knots;
  const double* values;
  const double* counts;  // the values at or beyond each
  const double* eta;
  double expected;  // the count beyond the quantile
  double level;
};

// The default method's arithmetic, for a whole tile or for a plain array as its only lane.
struct EndKernels {
  std::size_t width;  // the number of lanes
  void (*scales)(const EndGeometry&, const EndValues&, EndScales&);
  // The posterior's `level` quantile at eta = lambda / scale, in the data's own sign. The scratch
  // has 2 * knots + 1 rows.
  void (*limits)(const EndGeometry&, const EndValues&, const EndScales&, double lambda,
                 double level, double* scratch, EndLimits&);
  // The same at given counts and rates. The scratch has 3 * (knots + 1) rows.
  void (*counted_limits)(const CountedEnd&, double* scratch, double* limits);
};

// The window of a scale, by knot.
struct TieWindow {
  std::size_t knots;
  std::size_t first;  // its outermost knot, and its innermost
  std::size_t last;
  const double* shares;  // of its weight, outward of each of those knots
};

// What the ties of each lane show, where they lie on a plain grid. A flag is 0 or 1.
struct PlainTies {
  const double* last;        // a tile: the knot at which each knot's run ends
  double needs_care[lanes];  // there may be noise, a stray value or a lump
  double step_knot[lanes];   // the least gap lies inside this knot
  double near_first[lanes];  // the knots that were spread
  double near_last[lanes];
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

// The bits of a lane's uniform value are its number times `increment` or, if that is 0, the first
// of the stream whose key is its own plus `offset`.
struct UniformSource {
  std::uint64_t increment;
  std::uint64_t offset;
};

// A logit's place is (logit + reach) * steps, from 0 to `last`.
struct LogitTable {
  double reach;
  double steps;
  double last;
};

// Sorted samples in lots.
struct LotTile {
  std::size_t n;
  const double* values;
  const double* lots;           // a tile of their numbers
  const double* normal_scores;  // by rank
  double bandwidth;             // over which scores are shared, in interquartile ranges
  bool has_lower;
  bool has_upper;
};

// The kernel takes a pass for each lot, and so leaves samples that have more than this.
inline constexpr std::size_t most_tiled_lots = 32;
inline constexpr double least_bandwidth = 1e-307;  // in the values' unit; its inverse is finite

struct LotShares {
  double lots[lanes];  // 0 if they are too many
  double squared_sizes[lanes];
  double share[lanes];  // the greatest, of a score's sum of squares, that lies between lots
};

// See math/elementwise.hpp.
struct ElementwiseKernels {
  void (*log)(double* values, std::size_t count);
  void (*log_share)(double* values, std::size_t count, const double* largest);
  void (*exp)(double* values, std::size_t count);
  void (*exp_less_one)(double* values, std::size_t count);
};

// Columns that follow one another in memory.
struct Columns {
  const double* values;
  std::size_t rows;
  std::size_t count;
};

inline constexpr std::size_t leverage_scratch_rows = 7;  // of a tile, for each column

// See math/matrix.hpp.
struct ProductKernels {
  void (*dot_products)(Columns, const double* with, double* out);
  void (*upper_products)(Columns, const double* with, double* out);
  void (*subtract_columns)(Columns, const double* factors, double* from);
  void (*weigh_rows)(Columns, const double* weights, double* out);
  void (*row_leverages)(Columns, const double* root, double* scratch, double* out);
};

struct Kernels {
  const char* name;
  // Sorts each lane. `probe` is 0 for a lane of finite values, and NaN otherwise. `marks` is null,
  // or a tile that moves with the values, and orders the equal ones.
  void (*sort)(double* tile, double* marks, std::size_t size, const Comparator* network,
               std::size_t comparators, double* probe);
  EndKernels tile_ends;
  EndKernels single_end;
  // Writes the knots as an upper end, with the ties of plain lanes spread. It is a faster form of
  // pivotal/ties.hpp for the common case, and gives the same bits. The scratch has 5 rows a knot.
  void (*spread_ties)(const TieWindow&, const EndValues&, double* scratch, double* spread,
                      PlainTies&);
  // The posterior mass on each side of the target.
  void (*split_masses)(const SplitInput&, SplitMasses&);
  // Standard exponential values, a row for each source, to a relative 1e-15.
  void (*exponentials)(const UniformSource* sources, std::size_t rows, const std::uint64_t* numbers,
                       const std::uint64_t* keys, double* tile);
  // From rows + 1 spacings to the logits of the uniform order statistics between them, from the top
  // down, as places in a table.
  void (*logit_places)(double* tile, std::size_t rows, const LogitTable& table);
  // Interpolates `table` at each place of a tile.
  void (*interpolate)(const double* table, const double* places, std::size_t rows, double* tile);
  // A faster form of what pivotal/lot_thinning.hpp finds, for a few lots and no censoring, with the
  // same bits. The scratch has 5 rows a value.
  void (*lot_shares)(const LotTile&, double* scratch, LotShares&);
  ElementwiseKernels elementwise;
  ProductKernels products;
};

extern const Kernels scalar_kernels;
extern const Kernels baseline_kernels;
extern const Kernels avx2_kernels;
extern const Kernels avx512_kernels;

// The set for this CPU.
const Kernels& kernels();

}  // namespace caltol::detail
