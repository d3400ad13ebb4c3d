// Products of long columns. A sum is kept in `lanes` parts, whatever the pack's width, so that
// every instruction set adds in the same order. Like pack.hpp, it has internal linkage.
#pragma once

#include "kernels/kernels.hpp"
#include "kernels/pack.hpp"

namespace caltol::detail {
namespace {  // NOLINT(misc-anonymous-namespace-in-header)

// The dot products of `Left` neighbouring columns with `Right` others. That of i and j goes to
// out[j * out_rows + i].
template <std::size_t Left, std::size_t Right>
inline void dot_block(const double* left, const double* right, std::size_t rows, double* out,
                      std::size_t out_rows) {
  const std::size_t whole = rows / lanes * lanes;
  double parts[Left * Right][lanes];
  for (std::size_t lane = 0; lane < lanes; lane += width<Pack>) {
    Pack sums[Left * Right] = {};
    for (std::size_t row = lane; row < whole; row += lanes) {
      for (std::size_t j = 0; j < Right; ++j) {
        const Pack factor = load<Pack>(right + j * rows + row);
        for (std::size_t i = 0; i < Left; ++i)
          sums[j * Left + i] += load<Pack>(left + i * rows + row) * factor;
      }
    }
    for (std::size_t k = 0; k < Left * Right; ++k) store(parts[k] + lane, sums[k]);
  }
  for (std::size_t j = 0; j < Right; ++j) {
    for (std::size_t i = 0; i < Left; ++i) {
      const double* part = parts[j * Left + i];
      double sum =
          ((part[0] + part[4]) + (part[2] + part[6])) + ((part[1] + part[5]) + (part[3] + part[7]));
      for (std::size_t row = whole; row < rows; ++row)
        sum += left[i * rows + row] * right[j * rows + row];
      out[j * out_rows + i] = sum;
    }
  }
}

template <std::size_t Right>
inline void dot_blocks(Columns left, const double* right, double* out, std::size_t out_rows) {
  std::size_t i = 0;
  for (; i + 4 <= left.count; i += 4)
    dot_block<4, Right>(left.values + i * left.rows, right, left.rows, out + i, out_rows);
  for (; i < left.count; ++i)
    dot_block<1, Right>(left.values + i * left.rows, right, left.rows, out + i, out_rows);
}

inline void dot_products(Columns left, const double* right, double* out) {
  dot_blocks<1>(left, right, out, 0);
}

inline void upper_products(Columns left, const double* right, double* out) {
  constexpr std::size_t at_once = 3;  // with four of the left, it fills AVX2's registers
  const std::size_t size = left.count;
  const auto first_columns = [&](std::size_t count) {
    return Columns{left.values, left.rows, count};
  };
  std::size_t j = 0;
  for (; j < size % at_once; ++j)
    dot_blocks<1>(first_columns(j + 1), right + j * left.rows, out + j * size, size);
  for (; j < size; j += at_once)
    dot_blocks<at_once>(first_columns(j + at_once), right + j * left.rows, out + j * size, size);
}

// For `Packs` of type P, from one row on.
template <class P, std::size_t Packs>
inline void subtract_block(Columns columns, const double* factors, std::size_t row, double* to) {
  P sums[Packs];
  for (std::size_t k = 0; k < Packs; ++k) sums[k] = load<P>(to + row + k * width<P>);
  for (std::size_t j = 0; j < columns.count; ++j) {
    const double* column = columns.values + j * columns.rows + row;
    for (std::size_t k = 0; k < Packs; ++k) sums[k] -= load<P>(column + k * width<P>) * factors[j];
  }
  for (std::size_t k = 0; k < Packs; ++k) store(to + row + k * width<P>, sums[k]);
}

inline void subtract_columns(Columns columns, const double* factors, double* to) {
  constexpr std::size_t packs = 8;  // enough sums that none waits for its last addition
  std::size_t row = 0;
  for (; row + packs * width<Pack> <= columns.rows; row += packs * width<Pack>)
    subtract_block<Pack, packs>(columns, factors, row, to);
  for (; row + width<Pack> <= columns.rows; row += width<Pack>)
    subtract_block<Pack, 1>(columns, factors, row, to);
  for (; row < columns.rows; ++row) subtract_block<double, 1>(columns, factors, row, to);
}

inline void weigh_rows(Columns columns, const double* weights, double* out) {
  for (std::size_t first = 0; first < columns.count * columns.rows; first += columns.rows) {
    for (std::size_t row = 0; row < columns.rows; ++row)
      out[first + row] = columns.values[first + row] * weights[row];
  }
}

// Each column is the given one less those before it, over its diagonal element.
template <class P, std::size_t Packs>
inline void whiten_block(Columns columns, const double* root, std::size_t row, double* scratch,
                         double* squares) {
  P lengths[Packs] = {};
  for (std::size_t j = 0; j < columns.count; ++j) {
    P own[Packs];
    for (std::size_t k = 0; k < Packs; ++k)
      own[k] = load<P>(columns.values + j * columns.rows + row + k * width<P>);
    const double* factors = root + j * columns.count;
    for (std::size_t i = 0; i < j; ++i) {
      for (std::size_t k = 0; k < Packs; ++k)
        own[k] -= load<P>(scratch + (i * Packs + k) * width<P>) * factors[i];
    }
    const double inverse = 1 / factors[j];
    for (std::size_t k = 0; k < Packs; ++k) {
      own[k] *= inverse;
      store(scratch + (j * Packs + k) * width<P>, own[k]);
      lengths[k] += own[k] * own[k];
    }
  }
  for (std::size_t k = 0; k < Packs; ++k) store(squares + row + k * width<P>, lengths[k]);
}

// A block that would pass the last row starts earlier instead, and repeats some.
template <class P, std::size_t Packs>
inline void whiten_blocks(Columns columns, const double* root, double* scratch, double* squares) {
  constexpr std::size_t block = Packs * width<P>;
  for (std::size_t row = 0; row < columns.rows; row += block) {
    whiten_block<P, Packs>(columns, root, row + block < columns.rows ? row : columns.rows - block,
                           scratch, squares);
  }
}

inline void row_leverages(Columns columns, const double* root, double* scratch, double* out) {
  constexpr std::size_t packs = leverage_scratch_rows;
  if (columns.rows >= packs * width<Pack>) {
    whiten_blocks<Pack, packs>(columns, root, scratch, out);
  } else if (columns.rows >= width<Pack>) {
    whiten_blocks<Pack, 1>(columns, root, scratch, out);
  } else {
    whiten_blocks<double, 1>(columns, root, scratch, out);
  }
}

}  // namespace
}  // namespace caltol::detail
