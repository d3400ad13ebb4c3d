// What the binding files share.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <span>

#include "caltol/caltol.hpp"

namespace py = pybind11;
using namespace pybind11::literals;

using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;

inline std::span<const double> as_span(const Doubles& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

inline caltol::Samples::Pointer first_value(const py::array& values) {
  if (values.dtype().equal(py::dtype::of<float>())) {
    return static_cast<const float*>(values.data());
  }
  if (!values.dtype().equal(py::dtype::of<double>())) throw py::type_error("values must be floats");
  return static_cast<const double*>(values.data());
}

// Releases the GIL for its lifetime. A daemon thread that wants it back while Python exits waits
// for ever, as it does from Python 3.14: older ones unwind it, which aborts the process.
class ReleasedGil {
 public:
  ReleasedGil() : state_(PyEval_SaveThread()) {}
  ~ReleasedGil();
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;

 private:
  PyThreadState* state_;
};

// Controls under which Ctrl-C raises KeyboardInterrupt. `progress` is None or a function, and must
// outlive them.
caltol::Controls interruptible(int threads = 0, py::handle progress = Py_None);

void register_runtime(py::module_& module);
void register_request(py::module_& module);
void register_methods(py::module_& module);
void register_intervals(py::module_& module);
void register_grouping(py::module_& module);
void register_cells(py::module_& module);
void register_posteriors(py::module_& module);
void register_models(py::module_& module);
void register_planning(py::module_& module);
