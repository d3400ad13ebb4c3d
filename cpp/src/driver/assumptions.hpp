// The checks that follow a fit, and the notes that they set.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "caltol/interval.hpp"
#include "methods/procedure.hpp"

namespace caltol::detail {

// Whether a batch of so many samples is checked under this request.
inline bool is_checked(const Request& request, std::size_t samples) {
  return request.checks.value_or(samples <= most_checked_samples);
}

// The notes that say whether one sample suits the family of the method, if the method has one.
std::uint64_t family_notes(const Samples& samples, std::size_t index, const Request& request,
                           const Procedure& procedure);

// Empties the caller's output buffers for the checks. Throws if one has the wrong size.
void clear(const CheckResults& results, std::size_t samples);

// Checks each sample that has limits, adds the notes to its interval, and fills `results`.
void check_assumptions(const Samples& samples, std::span<Interval> intervals,
                       const Request& request, const Method& method, const Controls& controls,
                       const CheckResults& results);

// Whether `Note::below_zero` applies, if no value is negative.
bool may_be_below_zero(const Interval& interval, const Request& request);

}  // namespace caltol::detail
