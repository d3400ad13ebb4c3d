#include "bindings.hpp"

PYBIND11_MODULE(_core, module) {
  module.doc() = "The compiled core of caltol. Private: use the caltol package.";
  register_runtime(module);
  register_codes(module);
  register_request(module);
  register_methods(module);
  register_intervals(module);
  register_grouping(module);
  register_checks(module);
  register_cells(module);
  register_posteriors(module);
  register_models(module);
  register_applying(module);
  register_planning(module);
}
