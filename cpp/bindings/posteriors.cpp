// The exact posteriors.
#include "bindings.hpp"

using namespace caltol;

namespace {

// Vectorises a function; a long loop still answers Ctrl-C.
template <class Class, class... Arguments>
auto elementwise(double (Class::*function)(Arguments...) const) {
  return py::vectorize([function, calls = 0U](const Class* self, Arguments... arguments) mutable {
    if (++calls % 4096 == 0 && PyErr_CheckSignals() != 0) throw py::error_already_set();
    return (self->*function)(arguments...);
  });
}

template <class Class>
auto draw(const Class& self, std::size_t size, std::uint64_t seed) {
  const Controls controls = interruptible();
  const ReleasedGil released;
  return self.sample(size, seed, controls);
}

py::tuple as_tuple(Pair pair) { return py::make_tuple(pair.lower, pair.upper); }

}  // namespace

void register_posteriors(py::module_& module) {
  py::class_<Posterior>(module, "Posterior")
      .def(py::init([](const Doubles& x, double tau, double eta, const Prior& prior) {
        const Controls controls = interruptible();
        const ReleasedGil released;
        return Posterior(as_span(x), tau, eta, prior, controls);
      }))
      .def("pdf", elementwise(&Posterior::pdf))
      .def("cdf", elementwise(&Posterior::cdf))
      .def("ppf", elementwise(&Posterior::ppf))
      .def("mean", &Posterior::mean)
      .def("sample", [](const Posterior& self, std::size_t size, std::uint64_t seed) {
        const std::vector<double> draws = draw(self, size, seed);
        return Doubles(static_cast<py::ssize_t>(size), draws.data());
      });

  py::class_<JointPosterior>(module, "JointPosterior")
      .def(py::init([](const Doubles& x, double lower_tau, double upper_tau, double eta,
                       const Prior& lower_prior, const Prior& upper_prior) {
        const Controls controls = interruptible();
        const ReleasedGil released;
        return JointPosterior(as_span(x), {lower_tau, upper_tau}, eta, lower_prior, upper_prior,
                              controls);
      }))
      .def("pdf", elementwise(&JointPosterior::pdf))
      .def("cdf", elementwise(&JointPosterior::cdf))
      .def("ppf", [](const JointPosterior& self,
                     double probability) { return as_tuple(self.ppf(probability)); })
      .def("mean", [](const JointPosterior& self) { return as_tuple(self.mean()); })
      .def("sample", [](const JointPosterior& self, std::size_t size, std::uint64_t seed) {
        const std::vector<Pair> draws = draw(self, size, seed);
        return Doubles({static_cast<py::ssize_t>(size), py::ssize_t{2}},
                       reinterpret_cast<const double*>(draws.data()));
      });
}
