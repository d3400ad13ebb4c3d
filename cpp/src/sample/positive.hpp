// A positive sample as the gamma and Weibull fits take it.
#pragma once

#include <span>
#include <vector>

#include "caltol/interval.hpp"
#include "math/families.hpp"
#include "runtime/parallel.hpp"
#include "sample/ordered_sample.hpp"

namespace caltol::detail {

// The logarithms of the values over their largest, unless the status says why there are none.
inline Status log_shares(OrderedSample& sample, std::vector<double>& logs) {
  if (sample.min() <= 0) return Status::not_positive;
  if (sample.min() == sample.max()) return Status::constant;
  logs.clear();
  in_blocks(sample.values(), [&](std::span<const double> block) {
    for (const double value : block) logs.push_back(log_share(value, sample.max()));
  });
  return Status::ok;
}

}  // namespace caltol::detail
