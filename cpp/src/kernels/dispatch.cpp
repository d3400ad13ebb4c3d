// Chooses the kernels for this CPU.
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <vector>

#include "kernels/kernels.hpp"

namespace caltol::detail {
namespace {

const Kernels& choose() {
  std::vector<const Kernels*> usable{&scalar_kernels};
#ifdef CALTOL_HAS_BASELINE
  usable.push_back(&baseline_kernels);
#endif
#ifdef CALTOL_HAS_AVX2
  if (__builtin_cpu_supports("avx2")) usable.push_back(&avx2_kernels);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
    usable.push_back(&avx512_kernels);
  }
#endif
  const char* wanted = std::getenv("CALTOL_SIMD");  // NOLINT(concurrency-mt-unsafe)
  if (wanted == nullptr || *wanted == '\0') return *usable.back();
  std::string names;
  for (const Kernels* set : usable) {
    if (std::string(wanted) == set->name) return *set;
    names += std::string(names.empty() ? "" : ", ") + set->name;
  }
  throw std::invalid_argument("CALTOL_SIMD must be one of " + names + " on this machine; got " +
                              wanted);
}

}  // namespace

const Kernels& kernels() {
  static const Kernels& chosen = choose();
  return chosen;
}

}  // namespace caltol::detail
