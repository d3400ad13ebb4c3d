// A positive sample as the gamma and Weibull fits take it.
#pragma once

#include <span>
#include <vector>

#include "caltol/interval.hpp"
#include "math/elementwise.hpp"
#include "math/families.hpp"
#include "runtime/parallel.hpp"
#include "sample/censored.hpp"
#include "sample/ordered_sample.hpp"

namespace caltol::detail {

// The logarithms of the values over their largest, unless the status says why there are none.
inline Status log_shares(OrderedSample& sample, std::vector<double>& logs) {
  if (sample.min() <= 0) return Status::not_positive;
  if (sample.min() == sample.max()) return Status::constant;
  copy_in_blocks(sample.values(), logs,
                 [&](std::span<double> block) { to_log_shares(block, sample.max()); });
  return Status::ok;
}

// The same for a censored sample, with the uncensored values first.
inline Status log_shares(OrderedSample& sample, const CensoredSample& censored,
                         std::vector<double>& logs) {
  if (sample.min() <= 0) return Status::not_positive;
  logs.clear();
  for (const auto& detect : censored.detects()) logs.push_back(censored.sign() * detect.value);
  for (const auto& bound : censored.bounds()) logs.push_back(censored.sign() * bound.value);
  to_log_shares(logs, sample.max());
  return logs.front() == logs[censored.detects().size() - 1] ? Status::constant : Status::ok;
}

// Bounds that are in order, as runs of equal ones.
inline std::vector<Below> runs_of(std::span<const double> bounds) {
  std::vector<Below> runs;
  for (const double bound : bounds) {
    if (runs.empty() || runs.back().bound != bound) runs.push_back({bound, 0});
    runs.back().count += 1;
  }
  return runs;
}

}  // namespace caltol::detail
