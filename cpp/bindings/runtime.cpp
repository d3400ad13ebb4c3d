// Signals, build information and the calibration cache.
#include "bindings.hpp"
#include "pivotal/lambda.hpp"

caltol::Controls interruptible(int threads) {
  // Only the main thread handles signals, so the others need not compete for the GIL.
  const py::object main_thread = py::module_::import("threading").attr("main_thread")();
  if (main_thread.attr("ident").cast<unsigned long>() != PyThread_get_thread_ident())
    return {.threads = threads};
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
  module.def("clear_cache", &caltol::detail::clear_lambda_cache);
}
