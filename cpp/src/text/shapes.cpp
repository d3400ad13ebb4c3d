#include "text/shapes.hpp"

#include <algorithm>
#include <unordered_map>

#include "runtime/parallel.hpp"

namespace caltol::detail {
namespace {

constexpr std::size_t cells_in_a_block = 1U << 14U;  // whose shapes stay in the cache

void write_shape(std::string_view cell, char* shape) {
  std::ranges::transform(cell, shape, [](char letter) {
    return static_cast<unsigned char>(letter - '0') < 10 ? '1' : letter;
  });
  const std::size_t lead = cell.starts_with('-') || cell.starts_with('+') ? 1 : 0;
  if (lead < cell.size() && cell[lead] == '0') shape[lead] = '0';
}

// Gives the cells from `first` on codes of their own, and returns their distinct shapes.
std::vector<std::string> encode_block(const Texts& cells, std::size_t first,
                                      std::span<Code> codes) {
  std::vector<std::int64_t> offsets(codes.size() + 1);
  for (std::size_t i = 0; i < codes.size(); ++i) {
    offsets[i + 1] = offsets[i] + static_cast<std::int64_t>(cells[first + i].size());
  }
  std::string joined(static_cast<std::size_t>(offsets.back()), ' ');
  for (std::size_t i = 0; i < codes.size(); ++i) {
    write_shape(cells[first + i], joined.data() + offsets[i]);
  }
  const Texts shapes{joined.data(), codes.size(), 0, offsets.data()};
  std::vector<std::string> distinct;
  for (const std::size_t place : encode(shapes, codes)) distinct.emplace_back(shapes[place]);
  return distinct;
}

}  // namespace

std::vector<std::string> encode_shapes(const Texts& cells, std::span<Code> codes) {
  const auto codes_of = [&](std::size_t block) {
    const std::size_t first = block * cells_in_a_block;
    return codes.subspan(first, std::min(cells_in_a_block, codes.size() - first));
  };
  std::vector<std::vector<std::string>> blocks((codes.size() + cells_in_a_block - 1) /
                                               cells_in_a_block);
  parallel_for(blocks.size(), 1, [&] {
    return [&](std::size_t block, std::size_t /*end*/) {
      blocks[block] = encode_block(cells, block * cells_in_a_block, codes_of(block));
    };
  });

  std::vector<std::string> distinct;
  std::unordered_map<std::string_view, Code> known;
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    checkpoint();
    std::vector<Code> shared;
    for (const std::string& shape : blocks[block]) {
      const auto [entry, is_new] = known.emplace(shape, static_cast<Code>(distinct.size()));
      if (is_new) distinct.push_back(shape);
      shared.push_back(entry->second);
    }
    for (Code& code : codes_of(block)) code = shared[code];
  }
  return distinct;
}

}  // namespace caltol::detail
