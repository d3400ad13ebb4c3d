// The batch driver. Results come back as one structured array of caltol::Interval.
#include <algorithm>

#include "bindings.hpp"
#include "driver/batch.hpp"
#include "methods/procedure.hpp"
#include "runtime/specification.hpp"
#include "sample/float32.hpp"

using namespace caltol;

namespace {

// Calls `work` on a batch. Without offsets, each sample lies along the last axis, and is read in
// place at any stride; with them, the samples are consecutive runs of doubles.
template <class F>
py::tuple on_samples(const py::array& values, const std::optional<Offsets>& offsets,
                     const Flags& censored, const LotLevels& lots, const F& work) {
  const LevelSpans levels(lots);
  if (offsets) {
    const Doubles doubles(values);
    return work(Samples::ragged(as_span(doubles), as_span(*offsets)).with(levels.marks(censored)));
  }
  std::vector<Samples::Axis> axes;
  for (py::ssize_t axis = 0; axis < values.ndim(); ++axis) {
    axes.push_back(
        {static_cast<std::size_t>(values.shape(axis)), values.strides(axis) / values.itemsize()});
  }
  if (axes.empty()) throw py::value_error("values must have an axis");
  const Samples::Axis along = axes.back();
  axes.pop_back();
  return work(Samples::array(first_value(values), axes, along.count, along.stride)
                  .with(levels.marks(censored)));
}

py::tuple fit(const py::array& values, const std::optional<Offsets>& offsets, const Flags& censored,
              const LotLevels& lots, const Request& request, const Method& method, int threads,
              const py::object& progress) {
  return on_samples(values, offsets, censored, lots, [&](const Samples& samples) {
    py::array_t<Interval> intervals(static_cast<py::ssize_t>(samples.count()));
    const std::span out(intervals.mutable_data(), samples.count());
    const bool with_paths = detail::procedure_for(method)->cost() == detail::Cost::resampling;
    std::vector<Calibration> calibrations(with_paths ? samples.count() : 0);
    const BatchSummary summary =
        released(interruptible(threads, progress), [&](const Controls& controls) {
          return tolerance_intervals(samples, out, calibrations, request, method, controls);
        });
    py::list paths;
    for (const Calibration& path : calibrations) {
      const auto size = static_cast<py::ssize_t>(path.eta.size());
      paths.append(py::make_tuple(Doubles(size, path.eta.data()),
                                  Doubles(size, path.coverage.data()), path.converged));
    }
    return py::make_tuple(intervals, paths, summary.notes, summary.failures);
  });
}

// `specs` has a row of low and high for all samples, or for each. It gives the shares, the contents
// that were fitted, and those intervals.
py::tuple find_shares(const py::array& values, const std::optional<Offsets>& offsets,
                      const Flags& censored, const LotLevels& lots, const Request& request,
                      const Method& method, int threads, const Doubles& specs) {
  std::vector<Bounds> bounds;
  for (py::ssize_t row = 0; row < specs.shape(0); ++row)
    bounds.push_back({specs.at(row, 0), specs.at(row, 1)});
  return on_samples(values, offsets, censored, lots, [&](const Samples& samples) {
    const std::vector<Conformance> found =
        released(interruptible(threads), [&](const Controls& controls) {
          return conformance(samples, bounds, request, method, controls);
        });
    const auto column = [&]<class T>(T Conformance::* member) {
      Flat<T> array(std::ssize(found));
      std::ranges::transform(found, array.mutable_data(), member);
      return array;
    };
    return py::make_tuple(column(&Conformance::share), column(&Conformance::content),
                          column(&Conformance::interval));
  });
}

// In place, sample by sample.
void restore_samples(Flat<double>& singles, const Offsets& offsets) {
  const std::span all(singles.mutable_data(), static_cast<std::size_t>(singles.size()));
  const std::span edges = as_span(offsets);
  const Samples samples = Samples::ragged(all, edges);
  for (std::size_t i = 0; i < samples.count(); ++i) {
    detail::restore_typed_digits(all.subspan(edges[i], samples[i].size));
  }
}

// In place, for the samples that `chosen` marks.
void hold_singles(Flat<Interval>& intervals, const Flat<bool>& chosen) {
  detail::require(intervals.size() == chosen.size(), "each interval needs a flag");
  for (py::ssize_t i = 0; i < intervals.size(); ++i) {
    if (chosen.data()[i]) detail::hold_float32(intervals.mutable_data()[i]);
  }
}

}  // namespace

void register_intervals(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(Interval, lower, upper, eta_lower, eta_upper, wilks_lower, wilks_upper,
                       achieved_confidence, effective_sample_size, n, notes, status, hints, outside,
                       n_censored, detects_needed, n_lots, effective_n, parameters);
  module.def("blank_records", [](py::ssize_t count) {
    py::array_t<Interval> records(count);
    std::fill_n(records.mutable_data(), count, Interval{});
    return records;
  });
  module.def("fit", &fit, "values"_a, "offsets"_a, "censored"_a, "lots"_a, "request"_a, "method"_a,
             "threads"_a, "progress"_a);
  module.def("find_shares", &find_shares, "values"_a, "offsets"_a, "censored"_a, "lots"_a,
             "request"_a, "method"_a, "threads"_a, "specs"_a);
  module.def("restore_typed_digits", &restore_samples, "singles"_a.noconvert(), "offsets"_a);
  module.def("hold_float32", &hold_singles, "intervals"_a.noconvert(), "chosen"_a);
  module.def("is_at", &detail::is_at);
  module.def("meets", py::vectorize([](double lower, double upper, double low, double high,
                                       double floor, double ceiling) {
               return detail::Specification{low, high}.is_met(lower, upper, {floor, ceiling});
             }));
  module.def("reach", [](const Request& request) {
    const Support reach = detail::reach_of(request.support, request.transform == Transform::log);
    return std::pair(reach.low, reach.high);
  });
  module.def("required_size", &required_size);
  module.def("explain",
             [](std::uint8_t status, std::size_t n, const Request& request, bool is_independent) {
               const auto code = static_cast<Status>(status);
               return is_independent ? explain(code, n, request)
                                     : detail::explain_for_dependent(code, request);
             });
}
