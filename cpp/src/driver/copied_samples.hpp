// A copy of a batch as doubles, which can be changed before it is fitted.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "caltol/samples.hpp"

namespace caltol::detail {

// It keeps a reference to the original, whose marks it shares.
class CopiedSamples {
 public:
  // `change` is called on each sample's copy, from several threads.
  CopiedSamples(const Samples& original, const std::function<void(std::span<double>)>& change);

  [[nodiscard]] Samples samples() const;
  [[nodiscard]] const double* first_of(std::size_t index) const {
    return values_.data() + offsets_[index];
  }

  // How many samples make a task for one thread.
  [[nodiscard]] std::size_t grain() const {
    return 1 + 16384 * offsets_.size() / (offsets_.back() + 1);
  }

 private:
  const Samples& original_;
  std::vector<std::size_t> offsets_;
  std::vector<double> values_;
};

}  // namespace caltol::detail
