// The request and its enumerations.
#include "bindings.hpp"
#include "runtime/target.hpp"

using namespace caltol;

void register_request(py::module_& module) {
  py::enum_<Side>(module, "Side")
      .value("two_sided", Side::two_sided)
      .value("upper", Side::upper)
      .value("lower", Side::lower);
  py::enum_<Coverage>(module, "Coverage")
      .value("content", Coverage::content)
      .value("quantile", Coverage::quantile);
  py::enum_<NanPolicy>(module, "NanPolicy")
      .value("raise_", NanPolicy::raise)
      .value("omit", NanPolicy::omit)
      .value("propagate", NanPolicy::propagate);

  using Two = std::pair<double, double>;
  py::class_<Request>(module, "Request")
      .def(
          py::init(
              [](std::optional<double> content, double confidence, Side side, Coverage coverage,
                 std::optional<Two> tails, Two support, NanPolicy nan_policy, std::uint64_t seed,
                 bool right_censored, bool logarithmic, bool serial,
                 std::optional<std::array<std::size_t, 3>> prediction, std::optional<bool> checks) {
                Request request{Request{}.content, confidence, side,
                                coverage,          {},         {support.first, support.second},
                                nan_policy,        seed};
                request.censoring = right_censored ? Censoring::right : Censoring::left;
                request.transform = logarithmic ? Transform::log : Transform::none;
                if (content) request.content = *content;
                request.serial = serial;
                request.checks = checks;
                if (prediction)
                  request.prediction =
                      Prediction{(*prediction)[0], (*prediction)[1], (*prediction)[2]};
                if (tails) request.tails = Tails{tails->first, tails->second};
                [[maybe_unused]] const detail::Target checked(request);
                return request;
              }),
          "content"_a, "confidence"_a, "side"_a, "coverage"_a, "tails"_a, "support"_a,
          "nan_policy"_a, "seed"_a, "right_censored"_a, "logarithmic"_a, "serial"_a, "prediction"_a,
          "checks"_a);
}
