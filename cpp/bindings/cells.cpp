// Loops over a file's cells, for the command line's reader. A cell is a run of one array of bytes.
#include <charconv>
#include <cmath>
#include <limits>
#include <string>
#include <string_view>

#include "bindings.hpp"
#include "runtime/checks.hpp"
#include "sample/grouping.hpp"
#include "text/delimited.hpp"
#include "text/shapes.hpp"

using namespace caltol::detail;

namespace {

using Places = py::array_t<std::uint32_t, py::array::c_style | py::array::forcecast>;

Texts as_texts(const Flat<std::uint8_t>& data, const Places& starts, const Places& stops) {
  const std::span from = as_span(starts);
  const std::span to = as_span(stops);
  const std::size_t size = as_span(data).size();
  require(from.size() == to.size(), "each start needs a stop");
  for (std::size_t i = 0; i < from.size(); ++i) {
    require(from[i] <= to[i] && to[i] <= size, "a cell lies outside the data");
  }
  return {
      reinterpret_cast<const char*>(data.data()), from.size(), 0, nullptr, from.data(), to.data()};
}

py::dict split_text(const py::bytes& text, const std::string& delimiter, std::size_t most_cells) {
  const auto view = static_cast<std::string_view>(text);
  DelimitedCells cells =
      without_gil(0, [&] { return split_delimited(view, delimiter, most_cells); });
  return py::dict("unescaped"_a = as_array(std::move(cells.unescaped)),
                  "starts"_a = as_array(std::move(cells.starts)),
                  "stops"_a = as_array(std::move(cells.stops)),
                  "first_cells"_a = as_array(std::move(cells.first_cells)),
                  "lines"_a = as_array(std::move(cells.lines)),
                  "spans"_a = as_array(std::move(cells.spans)), "line_count"_a = cells.line_count);
}

// The distinct cells or shapes in the order of their appearance, and each cell's place among them.
py::tuple encode_cells(const Flat<std::uint8_t>& data, const Places& starts, const Places& stops,
                       bool as_shapes) {
  const Texts cells = as_texts(data, starts, stops);
  Flat<Code> codes(starts.size());
  const std::span out(codes.mutable_data(), cells.count);
  if (as_shapes)
    return py::make_tuple(without_gil(0, [&] { return encode_shapes(cells, out); }), codes);
  py::list distinct;
  for (const std::size_t place : without_gil(0, [&] { return encode(cells, out); })) {
    distinct.append(cells[place]);
  }
  return py::make_tuple(distinct, codes);
}

// Several times faster than Python's parser, but not in every standard library, and it refuses a
// number that overflows or underflows.
bool parse_quickly([[maybe_unused]] std::string_view text, [[maybe_unused]] double& value) {
#ifdef __cpp_lib_to_chars
  const char* const end = text.data() + text.size();
  const std::from_chars_result read = std::from_chars(text.data(), end, value);
  return read.ec == std::errc() && read.ptr == end;
#else
  return false;
#endif
}

// Without thousands separators or a percent sign, and with a point for its decimal mark.
void write_plainly(std::string_view cell, char decimal, std::string& plain) {
  plain.clear();
  for (const char letter : cell) {
    if (letter == decimal) {
      plain += '.';
    } else if (std::string_view(".,' %").find(letter) == std::string_view::npos) {
      plain += letter;
    }
  }
}

// Each cell has been checked to be a number under this decimal mark, or is empty, which gives NaN.
Flat<double> parse_cells(const Flat<std::uint8_t>& data, const Places& starts, const Places& stops,
                         char decimal) {
  const Texts cells = as_texts(data, starts, stops);
  Flat<double> values(starts.size());
  double* const out = values.mutable_data();
  without_gil(0, [&] {
    parallel_for(cells.count, 1U << 14U, [&] {
      return [&, plain = std::string()](std::size_t i, std::size_t stop) mutable {
        for (; i < stop; ++i) {
          if (decimal == '.' && parse_quickly(cells[i], out[i])) continue;
          write_plainly(cells[i], decimal, plain);
          if (!parse_quickly(plain, out[i])) out[i] = std::numeric_limits<double>::quiet_NaN();
        }
      };
    });
  });
  std::string plain;
  for (std::size_t i = 0; i < cells.count; ++i) {
    if (!std::isnan(out[i]) || cells[i].empty()) continue;
    write_plainly(cells[i], decimal, plain);
    out[i] = PyOS_string_to_double(plain.c_str(), nullptr, nullptr);
    if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  }
  return values;
}

}  // namespace

void register_cells(py::module_& module) {
  module.def("split_delimited", &split_text);
  module.def("encode_cells", &encode_cells);
  module.def("parse_cells", &parse_cells);
}
