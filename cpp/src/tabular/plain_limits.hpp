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

  // The last sample, while its values last.
  OrderedSample& sample() { return sample_; }

 private:
  const Plan& plan_;
  OrderedSample sample_;
  Scratch scratch_;
};

}  // namespace caltol::detail
