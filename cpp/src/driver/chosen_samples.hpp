// A copy of some samples of a batch, with their marks.
#pragma once

#include <cstdint>
#include <span>
#include <valarray>
#include <vector>

#include "caltol/samples.hpp"

namespace caltol::detail {

// It reuses its memory.
class ChosenSamples {
 public:
  // The numbers of the samples increase. With `keep_places`, each keeps its number, and so its
  // random stream, and the others are empty. The view lasts until the next call.
  Samples operator()(const Samples& all, std::span<const std::size_t> chosen, bool keep_places);

 private:
  std::vector<std::size_t> offsets_;
  std::vector<double> values_;
  std::valarray<bool> censored_;
  std::vector<std::vector<std::uint32_t>> levels_;
  std::vector<std::span<const std::uint32_t>> spans_;
};

}  // namespace caltol::detail
