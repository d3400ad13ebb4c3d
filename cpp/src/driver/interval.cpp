// The public entry points around the batch driver.
#include "caltol/interval.hpp"

#include <string>

#include "caltol/build_info.hpp"
#include "caltol/errors.hpp"
#include "driver/batch.hpp"
#include "kernels/kernels.hpp"
#include "runtime/checks.hpp"
#include "runtime/parallel.hpp"
#include "runtime/status.hpp"
#include "runtime/team.hpp"

namespace caltol {

namespace {

Interval fit_one(const Samples& sample, const Request& request, const Method& method,
                 const Controls& controls, Calibration* calibration) {
  Interval interval;
  tolerance_intervals(sample, {&interval, 1}, {calibration, calibration != nullptr ? 1U : 0U},
                      request, method, controls);
  detail::throw_unless_fitted(interval, request, method);
  return interval;
}

Samples only(std::span<const double> x) { return Samples::strided(x.data(), 1, x.size(), 0, 1); }

}  // namespace

void detail::throw_unless_fitted(const Interval& interval, const Request& request,
                                 const Method& method) {
  if (interval.status == Status::too_few_detects) {
    throw SampleTooSmallError("x has " + std::to_string(interval.n - interval.n_censored) +
                                  " uncensored values, and this method needs at least " +
                                  std::to_string(interval.detects_needed) + " here",
                              interval.detects_needed);
  }
  if (interval.status == Status::too_small) {
    const std::size_t required = required_size(request, method);
    throw SampleTooSmallError("x has " + std::to_string(interval.n) + " values, and this method " +
                                  "needs at least " + std::to_string(required) + " here",
                              required);
  }
  if (interval.status != Status::has_nan) {
    detail::throw_unless_ok(interval.status, interval.n_lots > 0 || request.serial
                                                 ? ""
                                                 : explain(interval.status, interval.n, request));
  }
}

Interval tolerance_interval(std::span<const double> x, const Request& request, const Method& method,
                            const Controls& controls, Calibration* calibration) {
  return fit_one(only(x), request, method, controls, calibration);
}

Interval censored_interval(std::span<const double> x, std::span<const bool> censored,
                           const Request& request, const Method& method, const Controls& controls) {
  detail::require(censored.size() == x.size(), "censored must have one flag for each value");
  return fit_one(only(x).with({censored, {}}), request, method, controls, nullptr);
}

Interval lot_interval(std::span<const double> x, std::span<const std::uint32_t> lots,
                      const Request& request, const Method& method, const Controls& controls) {
  detail::require(lots.size() == x.size(), "lots must have one number for each value");
  return fit_one(only(x).with({{}, lots}), request, method, controls, nullptr);
}

Interval prediction_interval(std::span<const double> x, const Prediction& prediction,
                             const Request& request, const Method& method,
                             const Controls& controls) {
  Request asked = request;
  asked.prediction = prediction;
  return fit_one(only(x), asked, method, controls, nullptr);
}

std::vector<Interval> tolerance_intervals(const Samples& samples, const Request& request,
                                          const Method& method, const Controls& controls) {
  std::vector<Interval> intervals(samples.count());
  tolerance_intervals(samples, intervals, {}, request, method, controls);
  return intervals;
}

BatchSummary tolerance_intervals(const Samples& samples, std::span<Interval> intervals,
                                 std::span<Calibration> calibrations, const Request& request,
                                 const Method& method, const Controls& controls) {
  return detail::fit_batch(samples, intervals, calibrations, request,
                           *detail::procedure_for(method), controls);
}

std::size_t required_size(const Request& request, const Method& method) {
  return detail::least_values(*detail::procedure_for(method), detail::Target(request));
}

std::string explain(Status status, std::size_t n, const Request& request) {
  std::string text(explain(status));
  if (status != Status::constant && status != Status::tied && status != Status::no_rate)
    return text;
  const std::size_t required = required_size(request, Wilks{});
  return text + (n >= required ? "; wilks has an answer"
                               : "; a distribution-free answer (wilks) needs " +
                                     std::to_string(required) + " values");
}

BuildInfo build_info() {
  const Controls defaults;
  const detail::Call call(defaults);
  return {CALTOL_VERSION, detail::threading() == detail::Threading::openmp,
          static_cast<int>(detail::available_threads()), detail::kernels().name,
          detail::threading() != detail::Threading::none};
}

}  // namespace caltol
