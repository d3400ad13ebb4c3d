// Delimited text as cells, for the command line's reader.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace caltol::detail {

// Cell i is bytes [starts[i], stops[i]) of the text followed by `unescaped`, and has no quotes or
// spaces around it. Empty rows, and the empty cells at the end of a row, are not stored.
struct DelimitedCells {
  std::vector<std::uint8_t> unescaped;  // the few cells that do not stand in the text as they are
  std::vector<std::uint32_t> starts;
  std::vector<std::uint32_t> stops;
  std::vector<std::uint32_t> first_cells;  // row i is cells [first_cells[i], first_cells[i + 1])
  std::vector<std::int32_t> lines;         // on which each row starts, counted from 0
  std::vector<std::int32_t> spans;         // each row's number of cells, with the empty last ones
  std::int32_t line_count = 0;
};

// `text` is UTF-8 of under 2 GiB, whose lines end with a line feed. Quotes are as in RFC 4180, and
// spaces before one are skipped. Once it has more than `most_cells`, it may stop early.
DelimitedCells split_delimited(std::string_view text, std::string_view delimiter,
                               std::size_t most_cells);

}  // namespace caltol::detail
