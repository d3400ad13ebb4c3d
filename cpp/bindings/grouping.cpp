// Codes for labels, and values in the order of their codes.
#include "sample/grouping.hpp"

#include "arrow.hpp"
#include "bindings.hpp"
#include "runtime/checks.hpp"
#include "sample/reading.hpp"

using namespace caltol;
using namespace caltol::detail;

namespace {

template <class Labels>
py::tuple encode_texts(const Labels& texts, int threads) {
  Flat<Code> codes(static_cast<py::ssize_t>(texts.count));
  const std::span out(codes.mutable_data(), texts.count);
  std::vector<std::size_t> places = without_gil(threads, [&] { return encode(texts, out); });
  return py::make_tuple(codes, as_array(std::move(places)));
}

// A plain str by its characters, whose width in bytes is its kind; any other object by its address.
Label read_object(const void* source, std::size_t i) {
  PyObject* const* const place = static_cast<PyObject* const*>(source) + i;
  PyObject* const object = *place;
  if (object == nullptr || !PyUnicode_CheckExact(object) || !PyUnicode_IS_COMPACT(object))
    return {{reinterpret_cast<const char*>(place), sizeof *place}, 0};
  prefetch(object, 1024);  // Python mostly allocates a column's strings one after another
  const auto width = static_cast<std::uint8_t>(PyUnicode_KIND(object));
  return {{static_cast<const char*>(PyUnicode_DATA(object)),
           static_cast<std::size_t>(PyUnicode_GET_LENGTH(object)) * width},
          width};
}

// It keeps the GIL and runs no hook, so that no object can go away while the threads read it.
py::tuple encode_objects(const py::array& objects, int threads) {
  const ScatteredLabels labels{objects.data(), static_cast<std::size_t>(objects.size()),
                               read_object};
  Flat<Code> codes(objects.size());
  const Controls controls{.threads = threads};
  const Call call(controls);
  return py::make_tuple(codes, as_array(encode(labels, {codes.mutable_data(), labels.count})));
}

// None unless the stream is one chunk of `count` string views.
py::object encode_views(const py::capsule& stream, std::size_t count, int threads) {
  auto* const source = PyCapsule_GetPointer(stream.ptr(), "arrow_array_stream");
  if (source == nullptr) throw py::error_already_set();
  const StringViews views(*static_cast<ArrowArrayStream*>(source));
  if (views.size() != count) return py::none();
  const auto read = [](const void* own, std::size_t i) {
    return Label{(*static_cast<const StringViews*>(own))[i]};
  };
  return encode_texts(ScatteredLabels{&views, count, read}, threads);
}

// By the bytes of each element. Equal objects may have different codes.
py::tuple encode_items(const py::array& items, int threads) {
  if (items.ndim() != 1 || (items.flags() & py::array::c_style) == 0) {
    throw py::value_error("items must be flat and contiguous");
  }
  if (items.dtype().kind() == 'O') return encode_objects(items, threads);
  return encode_texts(
      Texts{static_cast<const char*>(items.data()), static_cast<std::size_t>(items.size()),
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
      Texts{reinterpret_cast<const char*>(bytes.data()), ends.size() - 1, 0, ends.data()}, threads);
}

template <class Number>
py::tuple group_values(const py::array& values, const Flat<Number>& labels, Number least,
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

// Writes each code's entry of the table to `out`, which may be the codes' own array.
template <class Number>
void recode(const Flat<Number>& codes, Number least, const Flat<Code>& table, Flat<Code>& out) {
  require(out.size() == codes.size(), "out must have an element for each code");
  const std::span given = as_span(codes);
  const std::span entries = as_span(table);
  Code* const to = out.mutable_data();
  without_gil(1, [&] {
    for (std::size_t i = 0; i < given.size(); ++i) {
      const auto place = static_cast<std::size_t>(given[i]) - static_cast<std::size_t>(least);
      require(place < entries.size(), "a code is beyond its table");
      to[i] = entries[place];
    }
  });
}

// The places of the codes that are chosen. A code beyond the flags is not.
Flat<std::size_t> places_of_chosen(const Flat<Code>& codes, const Flat<bool>& is_chosen) {
  const std::span given = as_span(codes);
  const std::span flags = as_span(is_chosen);
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (given[i] < flags.size() && flags[given[i]]) places.push_back(i);
  }
  return as_array(std::move(places));
}

}  // namespace

void register_grouping(py::module_& module) {
  module.def("encode_items", &encode_items);
  module.def("encode_views", &encode_views);
  module.def("encode_runs", &encode_runs);
  module.def("group", &group_values<std::int64_t>);
  module.def("group", &group_values<Code>);
  module.def("recode", &recode<std::int64_t>, "codes"_a, "least"_a, "table"_a, "out"_a.noconvert());
  module.def("recode", &recode<Code>, "codes"_a, "least"_a, "table"_a, "out"_a.noconvert());
  module.def("places_of_chosen", &places_of_chosen);
}
