// Limits applied to new values. Each function gives the verdicts, and an array of caltol::Tally.
#include "bindings.hpp"

using namespace caltol;

namespace {

NewValues new_values(const py::array& values, const Flags& below, const Flags& above) {
  if (values.ndim() != 1) throw py::value_error("values must be flat");
  NewValues given{{first_value(values), static_cast<std::size_t>(values.size()),
                   values.strides(0) / values.itemsize()}};
  if (below) given.below_bound = as_span(*below);
  if (above) given.above_bound = as_span(*above);
  return given;
}

// `apply` takes the verdicts to fill and the controls, and returns the tallies.
template <class F>
py::tuple judged(std::size_t count, const F& apply) {
  Flat<std::uint8_t> verdicts(static_cast<py::ssize_t>(count));
  const std::span out(reinterpret_cast<Verdict*>(verdicts.mutable_data()), count);
  std::vector<Tally> tallies =
      released(interruptible(), [&](const Controls& controls) { return apply(out, controls); });
  return py::make_tuple(verdicts, as_array(std::move(tallies)));
}

py::tuple apply_intervals(const Flat<Interval>& records, const Request& request,
                          const py::array& values, const Flags& below, const Flags& above,
                          const Flat<std::uint32_t>& places) {
  const NewValues given = new_values(values, below, above);
  const std::span intervals = as_span(records);
  const std::span samples = as_span(places);
  return judged(given.values.size, [&](std::span<Verdict> out, const Controls& controls) {
    return apply_limits(intervals, request, given, samples, out, controls);
  });
}

py::tuple apply_band(const Band& band, const Request& request, const Table& x, const py::array& y,
                     const Flags& below, const Flags& above) {
  const NewValues given = new_values(y, below, above);
  const Rows rows = rows_of(x);
  return judged(given.values.size, [&](std::span<Verdict> out, const Controls& controls) {
    return std::vector{apply_limits(band, request, rows, given, out, controls)};
  });
}

py::tuple apply_region(const Region& region, const Request& request, const Table& points) {
  const Rows rows = rows_of(points);
  return judged(rows.count, [&](std::span<Verdict> out, const Controls& controls) {
    return std::vector{apply_limits(region, request, rows, out, controls)};
  });
}

}  // namespace

void register_applying(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(Tally, n, n_outside, n_unknown, n_allowed, pvalue, beyond_chance);
  module.attr("NO_SAMPLE") = no_sample;
  module.def("apply_intervals", &apply_intervals);
  module.def("apply_band", &apply_band);
  module.def("apply_region", &apply_region);
}
