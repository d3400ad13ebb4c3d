// A copy of one sample for the checks, and all its checks together.
#pragma once

#include <cstdint>
#include <vector>

#include "caltol/checks.hpp"

namespace caltol::detail {

// The values of one sample of a batch that are not NaN, in their order, with their marks.
struct SampleCopy {
  SampleCopy(const Samples& samples, std::size_t index, Censoring side);

  [[nodiscard]] FamilyCheck check(Distribution family) const;

  std::vector<double> values;
  std::vector<bool> censored;  // for each value
  bool has_censored = false;
  Censoring censoring;
  std::vector<std::uint32_t> lots;  // the outermost lot of each value; empty without lots
  std::vector<std::uint32_t> innermost_lots;
};

// The sample must have a value, and none that is infinite.
Diagnosis diagnosis_of(const Samples& samples, std::size_t index, const DiagnosisOptions& options);

}  // namespace caltol::detail
