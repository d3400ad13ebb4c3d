// Random streams named by keys, so that a draw does not depend on the thread that makes it.
// The standard library's distributions are not used: they differ between implementations.
#pragma once

#include <cmath>
#include <cstdint>

namespace caltol::detail {

// SplitMix64 (Steele, Lea and Flood, 2014).
class Random {
 public:
  explicit Random(std::uint64_t key) : state_(key) {}

  std::uint64_t bits() {
    state_ += 0x9e3779b97f4a7c15U;
    std::uint64_t z = state_;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31U);
  }

  // Strictly between 0 and 1.
  static double to_unit(std::uint64_t bits) {
    return (static_cast<double>(static_cast<std::int64_t>(bits >> 12U)) + 0.5) * 0x1p-52;
  }

  double uniform() { return to_unit(bits()); }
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
