#include "text/delimited.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <span>
#include <string>
#include <utility>

#include "runtime/checks.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {
namespace {

// The characters beyond ASCII that Unicode calls white space, in UTF-8.
constexpr std::array<std::string_view, 19> wide_spaces{
    "\xc2\x85",     "\xc2\xa0",     "\xe1\x9a\x80", "\xe2\x80\x80", "\xe2\x80\x81",
    "\xe2\x80\x82", "\xe2\x80\x83", "\xe2\x80\x84", "\xe2\x80\x85", "\xe2\x80\x86",
    "\xe2\x80\x87", "\xe2\x80\x88", "\xe2\x80\x89", "\xe2\x80\x8a", "\xe2\x80\xa8",
    "\xe2\x80\xa9", "\xe2\x80\xaf", "\xe2\x81\x9f", "\xe3\x80\x80"};

bool is_ascii(char byte) { return static_cast<unsigned char>(byte) < 0x80; }
bool is_ascii_space(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

// The size in bytes of the white space character that the text starts with; 0 if there is none.
std::size_t leading_space(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text.front())) return is_ascii_space(text.front()) ? 1 : 0;
  for (const std::string_view space : wide_spaces) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

std::size_t trailing_space(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text.back())) return is_ascii_space(text.back()) ? 1 : 0;
  for (const std::string_view space : wide_spaces) {
    if (text.ends_with(space)) return space.size();
  }
  return 0;
}

std::string_view trimmed(std::string_view text) {
  const auto is_plain = [](char byte) { return is_ascii(byte) && byte > ' '; };
  if (!text.empty() && is_plain(text.front()) && is_plain(text.back())) return text;
  while (const std::size_t size = leading_space(text)) text.remove_prefix(size);
  while (const std::size_t size = trailing_space(text)) text.remove_suffix(size);
  return text;
}

// Takes one cell after another from the front of a text.
class CellScanner {
 public:
  CellScanner(std::string_view text, std::string_view delimiter)
      : rest_(text), delimiter_(delimiter) {}

  [[nodiscard]] bool is_done() const { return rest_.empty(); }
  [[nodiscard]] std::int32_t line() const { return line_; }
  [[nodiscard]] bool ends_in_a_quote() const { return ends_in_a_quote_; }

  // A part of the text or, if is_rewritten(), of a copy that lasts until the next call.
  std::string_view take_cell() {
    is_rewritten_ = false;
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    if (!rest_.starts_with('"')) return trimmed(take_unquoted());
    const char* const inside = rest_.data() + 1;
    take_quoted();
    const std::string_view after = take_unquoted();
    is_rewritten_ = quoted_.find('"') != std::string::npos || !trimmed(after).empty();
    return trimmed(is_rewritten_ ? quoted_.append(after)
                                 : std::string_view(inside, quoted_.size()));
  }

  [[nodiscard]] bool is_rewritten() const { return is_rewritten_; }

  // Passes what follows a cell, and says whether the row goes on.
  bool take_separator() {
    if (rest_.empty()) return false;
    const bool ends_row = rest_.front() == '\n';
    rest_.remove_prefix(ends_row ? 1 : delimiter_.size());
    if (ends_row) ++line_;
    return !ends_row;
  }

 private:
  std::string_view take_unquoted() {
    if (line_end_ == nullptr || line_end_ < rest_.data()) {
      line_end_ = rest_.data() + std::min(rest_.find('\n'), rest_.size());
    }
    const auto line = rest_.substr(0, static_cast<std::size_t>(line_end_ - rest_.data()));
    const std::size_t size =
        std::min(delimiter_.size() == 1 ? line.find(delimiter_.front()) : line.find(delimiter_),
                 line.size());
    const std::string_view cell = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return cell;
  }

  // A doubled quote stands for one. A quote that is never closed runs to the end.
  void take_quoted() {
    quoted_.clear();
    do {
      rest_.remove_prefix(1);
      const std::size_t size = std::min(rest_.find('"'), rest_.size());
      ends_in_a_quote_ = size == rest_.size();
      quoted_ += rest_.substr(0, size);
      rest_.remove_prefix(std::min(size + 1, rest_.size()));
      if (rest_.starts_with('"')) quoted_ += '"';
    } while (rest_.starts_with('"'));
    line_ += static_cast<std::int32_t>(std::ranges::count(quoted_, '\n'));
  }

  std::string_view rest_;
  std::string_view delimiter_;
  const char* line_end_ = nullptr;
  std::string quoted_;
  bool is_rewritten_ = false;
  bool ends_in_a_quote_ = false;
  std::int32_t line_ = 0;
};

void append_cell(std::size_t start, std::size_t size, DelimitedCells& cells) {
  cells.starts.push_back(static_cast<std::uint32_t>(start));
  cells.stops.push_back(static_cast<std::uint32_t>(start + size));
}

void append_row(std::string_view text, CellScanner& scanner, DelimitedCells& cells,
                std::size_t most_cells) {
  const std::int32_t line = scanner.line();
  std::int32_t span = 0;
  std::size_t empty_cells = 0;  // since the last that was stored
  do {
    const std::string_view cell = scanner.take_cell();
    ++span;
    if (cell.empty()) {
      empty_cells = std::min(empty_cells + 1, most_cells);
      continue;
    }
    if (cells.starts.size() > most_cells) continue;
    for (; empty_cells > 0; --empty_cells) append_cell(0, 0, cells);
    if (scanner.is_rewritten()) {
      append_cell(text.size() + cells.unescaped.size(), cell.size(), cells);
      cells.unescaped.insert(cells.unescaped.end(), cell.begin(), cell.end());
    } else {
      append_cell(static_cast<std::size_t>(cell.data() - text.data()), cell.size(), cells);
    }
  } while (scanner.take_separator());
  const auto stored = static_cast<std::uint32_t>(cells.starts.size());
  if (stored == cells.first_cells.back()) return;
  cells.first_cells.push_back(stored);
  cells.lines.push_back(line);
  cells.spans.push_back(span);
}

struct Part {
  DelimitedCells cells;  // placed in the whole text
  bool ends_in_a_quote = false;
};

// `own` is some whole lines of the text. Room is made for `room` bytes of short cells and rows,
// since memory that stays unwritten costs nothing.
Part split_part(std::string_view text, std::string_view own, std::string_view delimiter,
                std::size_t room, std::size_t most_cells) {
  DelimitedCells cells;
  cells.starts.reserve(room / 4);
  cells.stops.reserve(room / 4);
  cells.first_cells.reserve(room / 8);
  cells.lines.reserve(room / 8);
  cells.spans.reserve(room / 8);
  cells.first_cells.push_back(0);

  constexpr std::size_t rows_between_checkpoints = 1U << 16U;
  CellScanner scanner(own, delimiter);
  for (std::size_t row = 1; !scanner.is_done() && cells.first_cells.back() <= most_cells; ++row) {
    if (row % rows_between_checkpoints == 0) checkpoint();
    append_row(text, scanner, cells, most_cells);
  }
  cells.line_count = scanner.line();
  return {std::move(cells), scanner.ends_in_a_quote()};
}

void append_part(std::size_t text_size, const DelimitedCells& later, DelimitedCells& cells) {
  const auto stored = static_cast<std::uint32_t>(cells.starts.size());
  const auto unescaped = static_cast<std::uint32_t>(cells.unescaped.size());
  cells.unescaped.insert(cells.unescaped.end(), later.unescaped.begin(), later.unescaped.end());
  cells.starts.insert(cells.starts.end(), later.starts.begin(), later.starts.end());
  cells.stops.insert(cells.stops.end(), later.stops.begin(), later.stops.end());
  for (std::size_t i = stored; unescaped > 0 && i < cells.starts.size(); ++i) {
    if (cells.starts[i] < text_size) continue;
    cells.starts[i] += unescaped;
    cells.stops[i] += unescaped;
  }
  for (const std::uint32_t first : std::span(later.first_cells).subspan(1)) {
    cells.first_cells.push_back(stored + first);
  }
  for (const std::int32_t line : later.lines) cells.lines.push_back(cells.line_count + line);
  cells.spans.insert(cells.spans.end(), later.spans.begin(), later.spans.end());
  cells.line_count += later.line_count;
}

}  // namespace

// A long text is split in two halves at once, which holds unless a quoted cell spans the cut.
DelimitedCells split_delimited(std::string_view text, std::string_view delimiter,
                               std::size_t most_cells) {
  require(!delimiter.empty(), "the delimiter is empty");
  require(text.size() < std::numeric_limits<std::int32_t>::max(), "the text is too long");
  constexpr std::size_t least_halved = 1U << 16U;
  const std::size_t cut = text.find('\n', text.size() / 2);
  if (text.size() >= least_halved && cut != std::string_view::npos && available_threads() > 1) {
    const std::array halves{text.substr(0, cut + 1), text.substr(cut + 1)};
    std::array<Part, 2> parts;
    parallel_for(parts.size(), 1, [&] {
      return [&](std::size_t half, std::size_t /*end*/) {
        const std::size_t room = half == 0 ? text.size() : halves[half].size();
        parts[half] = split_part(text, halves[half], delimiter, room, most_cells);
      };
    });
    if (!parts[0].ends_in_a_quote) {
      append_part(text.size(), parts[1].cells, parts[0].cells);
      return std::move(parts[0].cells);
    }
  }
  return split_part(text, text, delimiter, text.size(), most_cells).cells;
}

}  // namespace caltol::detail
