// The default's limits on values that a model has made: residuals, or distances.
#pragma once

#include <span>

#include "methods/pivotal_plan.hpp"

namespace caltol::detail {

// What one thread reuses. It keeps a reference to a plan, and takes samples of that plan's size.
class PlainLimits {
 public:
  explicit PlainLimits(const Plan& plan) : plan_(plan) {}

  // Only the finite limits and the status mean anything.
  Interval operator()(std::span<const double> values) {
    Interval interval{.n = values.size()};
    Slack slack;
    interval.status = sample_.assign({values.data(), values.size(), 1}, values.size())
                          ? plan_.fit({sample_, 0, interval, nullptr, scratch_, slack})
                          : Status::overflow;
    return interval;
  }

  // The same where some of the values, all finite, may be only bounds.
  Interval operator()(std::span<const double> values, std::span<const bool> censored,
                      Censoring censoring) {
    if (!any_censored({censored, {}})) return (*this)(values);
    Interval interval{.n = values.size()};
    Slack slack;
    sample_.assign({values.data(), values.size(), 1}, {censored, {}}, censoring, values.size());
    censored_.assign(sample_.marked(), censoring);
    interval.status = plan_.fit({sample_, 0, interval, nullptr, scratch_, slack, &censored_});
    return interval;
  }

  // The last sample, while its values last.
  OrderedSample& sample() { return sample_; }
  [[nodiscard]] const CensoredSample& censored() const { return censored_; }

 private:
  const Plan& plan_;
  OrderedSample sample_;
  CensoredSample censored_;
  Scratch scratch_;
};

}  // namespace caltol::detail
