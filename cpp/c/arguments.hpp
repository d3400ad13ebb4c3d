// From the structs of the C interface to the library's types. A bad one throws
// std::invalid_argument, which names its field.
#pragma once

#include <cstddef>
#include <memory>

#include "caltol/caltol.h"
#include "caltol/interval.hpp"

namespace caltol::c {

caltol_request default_request();

// A caller's struct as this library lays it out. Fields that an older caller lacks keep their
// defaults, and those that only a newer one has must be 0.
caltol_request as_current(const caltol_request* request);
caltol_samples as_current(const caltol_samples* samples);

Request request_of(const caltol_request& request);
Prediction prediction_of(const caltol_request& request);
Method method_of(const caltol_request& request);

// 0 stands for one sample, except in a batch with offsets and no values, which is empty.
inline std::size_t sample_count(const caltol_samples& samples) {
  const bool is_empty = samples.offsets != nullptr && samples.n_values == 0;
  return samples.n_samples > 0 || is_empty ? samples.n_samples : 1;
}

// Keeps the flags of censoring as bools, which a caller's bytes need not be.
class SampleView {
 public:
  explicit SampleView(const caltol_samples& given);

  [[nodiscard]] const Samples& samples() const { return samples_; }

 private:
  std::unique_ptr<bool[]> censored_;  // NOLINT(modernize-avoid-c-arrays): vector<bool> has no data
  Samples samples_;
};

}  // namespace caltol::c
