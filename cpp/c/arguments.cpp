#include "arguments.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>

#include "runtime/checks.hpp"

namespace caltol::c {
namespace {

using detail::refuse;
using detail::require;

// The sizes in the first release that had this interface. No caller's struct is smaller.
constexpr std::size_t first_request_size = offsetof(caltol_request, threads) + sizeof(std::int32_t);
constexpr std::size_t first_samples_size = offsetof(caltol_samples, lots) + sizeof(void*);
constexpr std::size_t largest_struct = 4096;

template <class Struct>
Struct copied_over(Struct current, const Struct* given, const std::string& name,
                   std::size_t first_size) {
  if (given == nullptr) refuse(name, "point to a struct", "NULL");
  const std::size_t size = given->struct_size;
  if (size < first_size || size > largest_struct)
    refuse(name + ".struct_size", "be sizeof(caltol_" + name + ")", std::to_string(size));
  const std::span bytes(reinterpret_cast<const unsigned char*>(given), size);
  const std::size_t known = std::min(size, sizeof(Struct));
  if (!std::ranges::all_of(bytes.subspan(known), [](unsigned char byte) { return byte == 0; }))
    throw std::invalid_argument(name + " sets a field that only a later caltol has; upgrade it");
  std::memcpy(&current, given, known);
  return current;
}

// A field that numbers one of a few choices.
template <class Choice>
Choice chosen(const char* field, std::int32_t value, int choices = 2) {
  if (value < 0 || value >= choices)
    refuse(field, "be from 0 to " + std::to_string(choices - 1), std::to_string(value));
  return static_cast<Choice>(value);
}

template <class Value>
Samples laid_out(const caltol_samples& given, const Value* first) {
  const std::span values(first, given.n_values);
  const std::size_t count = sample_count(given);
  if (given.offsets != nullptr) {
    require(count == given.n_samples, "samples.n_samples must be set if there are offsets");
    require(given.offsets[0] == 0 && given.offsets[count] == given.n_values,
            "samples.offsets must be n_samples + 1 numbers that run from 0 to n_values");
    return Samples::ragged(values, {given.offsets, count + 1});
  }
  require(given.n_values % count == 0,
          "samples.n_samples must divide n_values; for samples of several sizes, give offsets");
  const std::size_t size = given.n_values / count;
  return Samples::strided(first, count, size, static_cast<std::ptrdiff_t>(size), 1);
}

Samples unmarked(const caltol_samples& given) {
  require(given.n_values == 0 || (given.doubles == nullptr) != (given.floats == nullptr),
          "samples must have either doubles or floats, and not both");
  return given.floats != nullptr ? laid_out(given, given.floats) : laid_out(given, given.doubles);
}

}  // namespace

caltol_request default_request() {
  const Request defaults;
  caltol_request request{};
  request.struct_size = sizeof request;
  request.method = "gibbs";
  request.content = defaults.content;
  request.confidence = defaults.confidence;
  request.support_low = defaults.support.low;
  request.support_high = defaults.support.high;
  request.future = request.occasions = 1;
  return request;
}

caltol_request as_current(const caltol_request* request) {
  return copied_over(default_request(), request, "request", first_request_size);
}

caltol_samples as_current(const caltol_samples* samples) {
  return copied_over(caltol_samples{}, samples, "samples", first_samples_size);
}

Request request_of(const caltol_request& request) {
  if (request.threads < 0)
    refuse("request.threads", "be 0 for the default, or more", std::to_string(request.threads));
  const auto checks = chosen<int>("request.checks", request.checks, 3);
  return {.content = request.content,
          .confidence = request.confidence,
          .side = chosen<Side>("request.side", request.side, 3),
          .coverage = chosen<Coverage>("request.each_tail", request.each_tail),
          .support = {request.support_low, request.support_high},
          .nan_policy = chosen<bool>("request.omit_nan", request.omit_nan) ? NanPolicy::omit
                                                                           : NanPolicy::propagate,
          .seed = request.seed,
          .censoring = chosen<Censoring>("request.censoring", request.censoring),
          .transform = chosen<Transform>("request.logarithms", request.logarithms),
          .serial = chosen<bool>("request.serial", request.serial),
          .checks = checks == CALTOL_CHECKS_DEFAULT ? std::nullopt
                                                    : std::optional(checks == CALTOL_CHECKS_ALL)};
}

Prediction prediction_of(const caltol_request& request) {
  require(request.each_tail == 0, "request.each_tail must be 0 for prediction limits");
  return {request.future, request.at_least > 0 ? request.at_least : request.future,
          request.occasions};
}

Method method_of(const caltol_request& request) {
  const TailWeight tails = default_tails(request_of(request).transform);
  const std::array<std::pair<std::string_view, Method>, 11> named{
      {{"gibbs", Gibbs{Pivotal{tails}}},
       {"gibbs-bootstrap", Gibbs{Bootstrap{}}},
       {"wilks", Wilks{}},
       {"young-mathew", YoungMathew{}},
       {"normal", NormalTheory{}},
       {"lognormal", NormalTheory{.logarithmic = true}},
       {"gamma", Gamma{}},
       {"weibull", Weibull{}},
       {"hanson-koopmans", HansonKoopmans{}},
       {"bqr-al", BqrAl{}},
       {"ext-al", ExtAl{}}}};
  const std::string_view wanted = request.method != nullptr ? request.method : "gibbs";
  for (const auto& [name, method] : named) {
    if (name == wanted) return method;
  }
  std::string names;
  for (const auto& each : named) names.append(names.empty() ? "" : ", ").append(each.first);
  refuse("request.method", "be one of " + names, std::string(wanted));
}

SampleView::SampleView(const caltol_samples& given) : samples_(unmarked(given)) {
  Samples::Marks marks;
  if (given.censored != nullptr) {
    censored_ = std::make_unique<bool[]>(given.n_values);  // NOLINT(modernize-avoid-c-arrays)
    std::transform(given.censored, given.censored + given.n_values, censored_.get(),
                   [](std::uint8_t flag) { return flag != 0; });
    marks.censored = {censored_.get(), given.n_values};
  }
  if (given.lots != nullptr) marks.lots = {given.lots, given.n_values};
  samples_ = samples_.with(marks);
}

}  // namespace caltol::c
