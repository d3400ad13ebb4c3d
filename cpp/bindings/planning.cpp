// Planning, and the binomial routines beneath it, which the tests compare with SciPy.
#include "bindings.hpp"
#include "math/binomial.hpp"

void register_planning(py::module_& module) {
  module.def("sample_size", &caltol::sample_size);
  module.def("achieved_confidence", &caltol::achieved_confidence);
  module.def("achieved_content", &caltol::achieved_content);
  module.def("binomial_pmf", &caltol::detail::binomial_pmf);
  module.def("binomial_cdf", &caltol::detail::binomial_cdf);
  module.def("incomplete_beta", &caltol::detail::incomplete_beta);
}
