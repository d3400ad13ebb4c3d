// Signals, build information and the calibration cache.
#include "bindings.hpp"
#include "pivotal/lambda.hpp"

caltol::Controls interruptible(int threads) {
  return {.threads = threads, .cancel = [] {
            const py::gil_scoped_acquire gil;
            if (PyErr_CheckSignals() != 0) throw py::error_already_set();
            return false;
          }};
}

void register_runtime(py::module_& module) {
  module.attr("__version__") = CALTOL_VERSION;
  module.def("build_info", [] {
    const caltol::BuildInfo info = caltol::build_info();
    return py::make_tuple(info.openmp, info.threads, info.vector_instructions);
  });
  module.def("cache_size", &caltol::detail::lambda_cache_size);
  module.def("clear_cache", &caltol::detail::clear_lambda_cache);
}
