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

 private:
  const Samples& original_;
  std::vector<std::size_t> offsets_;
  std::vector<double> values_;
};

}  // namespace caltol::detail
