// The batch driver. Results come back as one structured array of caltol::Interval.
#include "bindings.hpp"

using namespace caltol;

namespace {

using Progress = std::function<void(double)>;

py::tuple fit(const Samples& samples, const Request& request, const Method& method, int threads,
              bool with_paths, const Progress& progress) {
  py::array_t<Interval> intervals(static_cast<py::ssize_t>(samples.count()));
  const std::span out(intervals.mutable_data(), samples.count());
  std::vector<Calibration> calibrations(with_paths ? samples.count() : 0);
  Controls controls = interruptible(threads);
  controls.progress = progress;
  BatchSummary summary;
  {
    const py::gil_scoped_release released;
    summary = tolerance_intervals(samples, out, calibrations, request, method, controls);
  }
  py::list paths;
  for (const Calibration& path : calibrations) {
    const auto size = static_cast<py::ssize_t>(path.eta.size());
    paths.append(py::make_tuple(Doubles(size, path.eta.data()), Doubles(size, path.coverage.data()),
                                path.converged));
  }
  return py::make_tuple(intervals, paths, summary.notes, summary.failures);
}

// One sample a row, read in place at any stride.
template <class Value>
py::tuple fit_rows(const py::array_t<Value, 0>& rows, const Request& request, const Method& method,
                   int threads, bool with_paths, const Progress& progress) {
  if (rows.ndim() != 2) throw py::value_error("rows must have two dimensions");
  const auto stride = [&](py::ssize_t axis) {
    return rows.strides(axis) / static_cast<py::ssize_t>(sizeof(Value));
  };
  return fit(Samples::strided(rows.data(), static_cast<std::size_t>(rows.shape(0)),
                              static_cast<std::size_t>(rows.shape(1)), stride(0), stride(1)),
             request, method, threads, with_paths, progress);
}

py::tuple fit_ragged(
    const Doubles& values,
    const py::array_t<std::size_t, py::array::c_style | py::array::forcecast>& offsets,
    const Request& request, const Method& method, int threads, bool with_paths,
    const Progress& progress) {
  return fit(
      Samples::ragged(as_span(values), {offsets.data(), static_cast<std::size_t>(offsets.size())}),
      request, method, threads, with_paths, progress);
}

}  // namespace

void register_intervals(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(Interval, lower, upper, eta_lower, eta_upper, wilks_lower, wilks_upper,
                       achieved_confidence, effective_sample_size, n, notes, status);
  module.def("fit_rows", &fit_rows<double>);
  module.def("fit_rows", &fit_rows<float>);
  module.def("fit_ragged", &fit_ragged);
  module.def("required_size", &required_size);
  module.def("explain", [](std::uint8_t status) { return explain(static_cast<Status>(status)); });
}
