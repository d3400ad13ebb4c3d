// Planning, and the special functions, which the checks use and the tests compare with SciPy.
#include "bindings.hpp"
#include "math/binomial.hpp"
#include "math/gamma.hpp"
#include "math/normal.hpp"
#include "sample/wilks_ranks.hpp"

void register_planning(py::module_& module) {
  module.def("sample_size", &caltol::sample_size);
  module.def("achieved_confidence", &caltol::achieved_confidence);
  module.def("achieved_content", &caltol::achieved_content);
  module.def("tolerance_factor", &caltol::tolerance_factor);
  module.def("limit_ranks", [](std::size_t n, const caltol::Request& request) {
    const caltol::Ranks ranks = caltol::limit_ranks(n, request);
    return py::make_tuple(ranks.lower, ranks.upper);
  });
  module.def("wilks_confidence", [](std::size_t n, const caltol::Request& request) {
    return caltol::detail::wilks_ranks(caltol::detail::Target(request), n).confidence;
  });
  module.def("normal_cdf", py::vectorize(&caltol::detail::normal_cdf));
  module.def("normal_quantile", py::vectorize(&caltol::detail::normal_quantile));
  module.def("mean_square_quantile", py::vectorize(&caltol::detail::mean_square_quantile));
  module.def("binomial_pmf", &caltol::detail::binomial_pmf);
  module.def("binomial_cdf", &caltol::detail::binomial_cdf);
  module.def("incomplete_beta", &caltol::detail::incomplete_beta);
  module.def("incomplete_gamma", [](double shape, double x) {
    const auto shares = caltol::detail::incomplete_gamma(shape, x);
    return py::make_tuple(shares.below, shares.above);
  });
}
