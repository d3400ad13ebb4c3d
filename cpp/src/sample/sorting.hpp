// Sorting: networks for tiles of short samples, and cancellable selection for long ones.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "kernels/kernels.hpp"

namespace caltol::detail {

// Samples up to this size are sorted side by side, by a network.
inline constexpr std::size_t largest_tile = 512;

// So are longer ones up to this size, where they are many and their plan fits whole tiles.
inline constexpr std::size_t largest_network = 2048;

std::vector<Comparator> sorting_network(std::size_t size);

// Drops the comparators that cannot affect these ranks; the others are then left in no order.
void prune_network(std::vector<Comparator>& network, std::span<const std::size_t> ranks);

// Puts the values of ranks [first, last) in their sorted places.
void sort_ranks(std::span<double> values, std::size_t first, std::size_t last);

// Sorts the values, and equal ones by their marks, which move with them.
void sort_marked(std::span<double> values, std::span<double> marks);

// Samples of several sizes are padded to one of a few, up to `largest_network`. The networks for
// those are made once, and kept.
inline constexpr std::size_t padding_step = 32;
inline std::size_t padded_size(std::size_t size) {
  return (size + padding_step - 1) / padding_step * padding_step;
}
std::span<const Comparator> padded_network(std::size_t padded);

}  // namespace caltol::detail
