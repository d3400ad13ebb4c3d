// The batch driver. Results come back as one structured array of caltol::Interval.
#include "bindings.hpp"
#include "methods/procedure.hpp"
#include "sample/family_check.hpp"

using namespace caltol;

namespace {

using Flags = std::optional<py::array_t<bool, py::array::c_style>>;

using LotCodes = std::optional<py::array_t<std::uint32_t, py::array::c_style>>;

template <class Array>
auto elements(const std::optional<Array>& array) {
  return std::span(array ? array->data() : nullptr,
                   array ? static_cast<std::size_t>(array->size()) : 0);
}

py::tuple fit(const Samples& plain, const Flags& censored, const LotCodes& lots,
              const Request& request, const Method& method, int threads,
              const py::object& progress) {
  const Samples samples = plain.with({elements(censored), elements(lots)});
  py::array_t<Interval> intervals(static_cast<py::ssize_t>(samples.count()));
  const std::span out(intervals.mutable_data(), samples.count());
  const bool with_paths = detail::procedure_for(method)->cost() == detail::Cost::resampling;
  std::vector<Calibration> calibrations(with_paths ? samples.count() : 0);
  const Controls controls = interruptible(threads, progress);
  BatchSummary summary;
  {
    const ReleasedGil released;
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

// Each sample lies along the last axis, and is read in place at any stride.
py::tuple fit_array(const py::array& values, const Flags& censored, const LotCodes& lots,
                    const Request& request, const Method& method, int threads,
                    const py::object& progress) {
  std::vector<Samples::Axis> axes;
  for (py::ssize_t axis = 0; axis < values.ndim(); ++axis) {
    axes.push_back(
        {static_cast<std::size_t>(values.shape(axis)), values.strides(axis) / values.itemsize()});
  }
  if (axes.empty()) throw py::value_error("values must have an axis");
  const Samples::Axis along = axes.back();
  axes.pop_back();
  return fit(Samples::array(first_value(values), axes, along.count, along.stride), censored, lots,
             request, method, threads, progress);
}

Samples ragged_samples(const Doubles& values, const Offsets& offsets) {
  return Samples::ragged(as_span(values),
                         {offsets.data(), static_cast<std::size_t>(offsets.size())});
}

py::tuple fit_ragged(const Doubles& values, const Offsets& offsets, const Flags& censored,
                     const LotCodes& lots, const Request& request, const Method& method,
                     int threads, const py::object& progress) {
  return fit(ragged_samples(values, offsets), censored, lots, request, method, threads, progress);
}

// `family` is the number of a detail::Distribution.
py::array family_checks(const Doubles& values, const Offsets& offsets, const Flags& censored,
                        bool right_censored, std::uint8_t family, int threads) {
  const Samples samples = ragged_samples(values, offsets).with({elements(censored), {}});
  py::array_t<detail::FamilyCheck> checks(static_cast<py::ssize_t>(samples.count()));
  const std::span out(checks.mutable_data(), samples.count());
  const Controls controls = interruptible(threads);
  {
    const ReleasedGil released;
    const detail::Call call(controls);
    detail::check_family(samples, right_censored ? Censoring::right : Censoring::left,
                         static_cast<detail::Distribution>(family), out);
  }
  return checks;
}

}  // namespace

void register_intervals(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(Interval, lower, upper, eta_lower, eta_upper, wilks_lower, wilks_upper,
                       achieved_confidence, effective_sample_size, n, notes, status, hints, outside,
                       n_censored, detects_needed, n_lots, effective_n, parameters);
  PYBIND11_NUMPY_DTYPE(detail::FamilyCheck, statistic, pvalue, first, second, status);
  module.def("blank_records", [](py::ssize_t count) {
    py::array_t<Interval> records(count);
    std::fill_n(records.mutable_data(), count, Interval{});
    return records;
  });
  module.def("fit_array", &fit_array);
  module.def("fit_ragged", &fit_ragged);
  module.def("family_checks", &family_checks);
  module.def("required_size", &required_size);
  module.def("explain", [](std::uint8_t status, std::size_t n, const Request* request) {
    const auto code = static_cast<Status>(status);
    return request != nullptr ? explain(code, n, *request) : std::string(explain(code));
  });
}
