// What the binding files share.
#pragma once

#include <pybind11/functional.h>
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

// Controls under which Ctrl-C raises KeyboardInterrupt. Make and drop them with the GIL held.
caltol::Controls interruptible(int threads = 0);

void register_runtime(py::module_& module);
void register_request(py::module_& module);
void register_methods(py::module_& module);
void register_intervals(py::module_& module);
void register_posteriors(py::module_& module);
void register_planning(py::module_& module);
