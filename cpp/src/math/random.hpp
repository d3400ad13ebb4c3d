// Random streams named by keys, so that a draw does not depend on the thread that makes it.
// The standard library's distributions are not used: they differ between implementations.
#pragma once

#include <cmath>
#include <cstdint>

#include "kernels/split_mix.hpp"

namespace caltol::detail {

class Random {
 public:
  explicit Random(std::uint64_t key) : state_(key) {}

  std::uint64_t bits() { return split_mix(state_ += split_mix_step); }

  // Strictly between 0 and 1.
  double uniform() {
    return (static_cast<double>(static_cast<std::int64_t>(bits() >> 12U)) + 0.5) * 0x1p-52;
  }

  double exponential() { return -std::log(uniform()); }
  double normal();
  double gamma(double shape);  // shape >= 1
  double binomial(double n, double p);

 private:
  std::uint64_t state_;
};

// The key of the index-th stream below `key`.
inline std::uint64_t substream(std::uint64_t key, std::uint64_t index) {
  return Random(Random(key).bits() + index * 0xd1342543de82ef95U).bits();
}

}  // namespace caltol::detail
