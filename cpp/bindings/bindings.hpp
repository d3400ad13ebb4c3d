// What the binding files share.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "caltol/caltol.hpp"
#include "runtime/parallel.hpp"

namespace py = pybind11;
using namespace pybind11::literals;

using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;

using Offsets = py::array_t<std::size_t, py::array::c_style | py::array::forcecast>;

template <class T>
using Flat = py::array_t<T, py::array::c_style>;

template <class T, int flags>
std::span<const T> as_span(const py::array_t<T, flags>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

using Flags = std::optional<Flat<bool>>;
using LotCodes = std::optional<Flat<std::uint32_t>>;

inline caltol::Samples::Marks as_marks(const Flags& censored, const LotCodes& lots) {
  caltol::Samples::Marks marks;
  if (censored) marks.censored = as_span(*censored);
  if (lots) marks.lots = as_span(*lots);
  return marks;
}

// The lots of each level, from the outermost in; none without lots.
using LotLevels = std::vector<Flat<std::uint32_t>>;

// Holds the spans of those levels, which the marks point into.
class LevelSpans {
 public:
  explicit LevelSpans(const LotLevels& levels) {
    for (const auto& level : levels) spans_.push_back(as_span(level));
  }

  [[nodiscard]] caltol::Samples::Marks marks(const Flags& censored) const {
    caltol::Samples::Marks all = as_marks(censored, {});
    if (spans_.empty()) return all;
    all.lots = spans_.front();
    all.inner_lots = std::span(spans_).subspan(1);
    return all;
  }

 private:
  std::vector<std::span<const std::uint32_t>> spans_;
};

// The array takes over the vector's memory.
template <class T>
Flat<T> as_array(std::vector<T>&& values) {
  auto owner = std::make_unique<std::vector<T>>(std::move(values));
  const py::capsule keeper(owner.get(),
                           [](void* own) { delete static_cast<std::vector<T>*>(own); });
  const std::vector<T>& kept = *owner.release();
  return Flat<T>(static_cast<py::ssize_t>(kept.size()), kept.data(), keeper);
}

inline caltol::Samples::Pointer first_value(const py::array& values) {
  if (values.dtype().equal(py::dtype::of<float>())) {
    return static_cast<const float*>(values.data());
  }
  if (!values.dtype().equal(py::dtype::of<double>())) throw py::type_error("values must be floats");
  return static_cast<const double*>(values.data());
}

using Table = py::array_t<double, py::array::forcecast>;

inline caltol::Rows rows_of(const Table& table, std::span<const std::string> names = {}) {
  if (table.ndim() != 2) throw py::value_error("a table must have two axes");
  constexpr auto size = static_cast<py::ssize_t>(sizeof(double));
  return {.data = table.data(),
          .count = static_cast<std::size_t>(table.shape(0)),
          .columns = static_cast<std::size_t>(table.shape(1)),
          .row_stride = table.strides(0) / size,
          .column_stride = table.strides(1) / size,
          .names = names};
}

// Releases the GIL for its lifetime. A daemon thread that wants it back while Python exits waits
// for ever, as it does from Python 3.14: older ones unwind it, which aborts the process.
class ReleasedGil {
 public:
  ReleasedGil();
  ~ReleasedGil();
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;

 private:
  PyThreadState* state_;
};

// Controls under which Ctrl-C raises KeyboardInterrupt, and a long calibration shows its progress.
// `progress` is None or a function, and must outlive them. They must end with the GIL held.
caltol::Controls interruptible(int threads = 0, py::handle progress = Py_None);

// Runs a public call, which takes the controls, without the GIL.
template <class F>
auto released(const caltol::Controls& controls, const F& call) {
  const ReleasedGil gil;
  return call(controls);
}

// Runs internal code as a public call would: on these threads, and open to Ctrl-C.
template <class F>
auto without_gil(int threads, const F& work) {
  return released(interruptible(threads), [&](const caltol::Controls& controls) {
    const caltol::detail::Call call(controls);
    return work();
  });
}

// A diagnosis as plain Python values, which a result can keep and pickle.
py::dict as_dict(const caltol::Diagnosis& diagnosis);

void register_runtime(py::module_& module);
void register_codes(py::module_& module);
void register_request(py::module_& module);
void register_methods(py::module_& module);
void register_intervals(py::module_& module);
void register_grouping(py::module_& module);
void register_checks(py::module_& module);
void register_cells(py::module_& module);
void register_posteriors(py::module_& module);
void register_models(py::module_& module);
void register_applying(py::module_& module);
void register_planning(py::module_& module);
