// Codes for labels, and values in the order of their codes.
#include "sample/grouping.hpp"

#include "bindings.hpp"

using namespace caltol;
using namespace caltol::detail;

namespace {

py::tuple encode_texts(const Texts& texts, int threads) {
  Flat<Code> codes(static_cast<py::ssize_t>(texts.count));
  const std::span out(codes.mutable_data(), texts.count);
  std::vector<std::size_t> places = without_gil(threads, [&] { return encode(texts, out); });
  return py::make_tuple(codes, as_array(std::move(places)));
}

// By the bytes of each element; for objects, by their addresses.
py::tuple encode_items(const py::array& items, int threads) {
  if (items.ndim() != 1 || (items.flags() & py::array::c_style) == 0) {
    throw py::value_error("items must be flat and contiguous");
  }
  return encode_texts(
      {static_cast<const char*>(items.data()), static_cast<std::size_t>(items.size()),
       static_cast<std::size_t>(items.itemsize()), nullptr},
      threads);
}

py::tuple encode_runs(const Flat<std::uint8_t>& bytes, const Flat<std::int64_t>& offsets,
                      int threads) {
  const std::span ends = as_span(offsets);
  if (ends.empty() || ends.front() < 0 || ends.back() > bytes.size() ||
      !std::ranges::is_sorted(ends)) {
    throw py::value_error("offsets must increase within the bytes");
  }
  return encode_texts(
      {reinterpret_cast<const char*>(bytes.data()), ends.size() - 1, 0, ends.data()}, threads);
}

template <class Label>
py::tuple group_values(const py::array& values, const Flat<Label>& labels, Label least,
                       std::size_t codes, int threads) {
  const auto size = static_cast<std::size_t>(values.size());
  const Samples::View view{first_value(values), size, values.strides(0) / values.itemsize()};
  Flat<double> grouped(values.size());
  const std::span out(grouped.mutable_data(), size);
  const std::span given = as_span(labels);
  std::vector<std::size_t> sizes =
      without_gil(threads, [&] { return group(view, given, least, codes, out); });
  return py::make_tuple(grouped, as_array(std::move(sizes)));
}

}  // namespace

void register_grouping(py::module_& module) {
  module.def("encode_items", &encode_items);
  module.def("encode_runs", &encode_runs);
  module.def("group", &group_values<std::int64_t>);
  module.def("group", &group_values<Code>);
}
