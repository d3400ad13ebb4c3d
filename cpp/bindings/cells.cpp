// Loops over a file's cells, for the command line's reader. Cells are joined by NUL.
#include <algorithm>
#include <charconv>
#include <cstring>
#include <numeric>
#include <string>
#include <string_view>

#include "bindings.hpp"
#include "sample/grouping.hpp"

namespace {

using Places = py::array_t<std::int32_t, py::array::c_style | py::array::forcecast>;

py::str join_cells(const py::bytes& lines, const Places& starts, const Places& sizes) {
  const auto data = static_cast<std::string_view>(lines);
  if (starts.size() != sizes.size() ||
      std::any_of(sizes.data(), sizes.data() + sizes.size(), [](auto size) { return size < 0; })) {
    throw py::value_error("each start needs a size");
  }
  const std::span from(starts.data(), static_cast<std::size_t>(starts.size()));
  const std::span lengths(sizes.data(), from.size());
  std::string joined(std::accumulate(lengths.begin(), lengths.end(), from.size()), '\0');
  std::size_t size = 0;
  for (std::size_t i = 0; i < from.size(); ++i) {
    size += data.copy(&joined[size], static_cast<std::size_t>(lengths[i]),
                      static_cast<std::size_t>(from[i])) +
            1;
  }
  return {joined.data(), std::max<std::size_t>(size, 1) - 1};
}

// A shape is the cell with each digit but a leading zero made 1.
void to_shapes(std::string& joined) {
  char previous = '\0';
  for (char& letter : joined) {
    const bool leads = (previous == '\0') | (previous == '-') | (previous == '+');
    previous = letter;
    const bool changes = (letter >= (leads ? '1' : '0')) & (letter <= '9');
    letter = changes ? '1' : letter;
  }
}

py::tuple encode_cells(std::string joined, bool as_shapes) {
  if (as_shapes) to_shapes(joined);
  const auto count = static_cast<std::size_t>(std::ranges::count(joined, '\0')) + 1;
  std::vector<std::int64_t> offsets(count + 1);
  std::size_t cell = 1;
  for (std::size_t i = 0; i <= joined.size() && cell <= count; ++i) {
    offsets[cell] = static_cast<std::int64_t>(i + 1);
    cell += joined[i] == '\0' ? 1U : 0U;
  }
  const caltol::detail::Texts cells{joined.c_str(), count, 0, offsets.data()};
  py::array_t<caltol::detail::Code> codes(static_cast<py::ssize_t>(count));
  py::list distinct;
  for (const std::size_t place : encode(cells, {codes.mutable_data(), count})) {
    distinct.append(py::str(cells[place].data(), cells[place].size() - 1));
  }
  return py::make_tuple(distinct, codes);
}

// The cells have been checked, and are as Python's float takes them.
Doubles parse_cells(const std::string& joined) {
  Doubles values(std::ranges::count(joined, '\0') + 1);
  const char* cell = joined.c_str();
  for (double& value : std::span(values.mutable_data(), static_cast<std::size_t>(values.size()))) {
    const char* const end = cell + std::strlen(cell);
    bool is_read = false;
#ifdef __cpp_lib_to_chars  // several times faster, where the standard library has it
    const std::from_chars_result read = std::from_chars(cell, end, value);
    is_read = read.ec == std::errc() && read.ptr == end;
#endif
    if (!is_read) value = PyOS_string_to_double(cell, nullptr, nullptr);
    if (!is_read && PyErr_Occurred() != nullptr) throw py::error_already_set();
    cell = end + 1;
  }
  return values;
}

}  // namespace

void register_cells(py::module_& module) {
  module.def("join_cells", &join_cells);
  module.def("encode_cells", &encode_cells);
  module.def("parse_cells", &parse_cells);
}
