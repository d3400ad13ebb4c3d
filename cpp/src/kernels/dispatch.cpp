// Chooses the kernels for this CPU.
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <vector>

#include "kernels/kernels.hpp"

#ifdef CALTOL_HAS_AVX2
#include <cpuid.h>
#endif

namespace caltol::detail {
namespace {

#ifdef CALTOL_HAS_AVX2
// The registers that the operating system must save, as bits of XCR0.
constexpr unsigned ymm_state = 0x06;
constexpr unsigned zmm_state = 0xe6;

// `features` are bits of CPUID's leaf 7. __builtin_cpu_supports would need a run-time library that
// clang-cl does not link.
bool can_run(unsigned features, unsigned state) {
  unsigned eax = 0;
  unsigned ebx = 0;
  unsigned ecx = 0;
  unsigned edx = 0;
  if (__get_cpuid(1, &eax, &ebx, &ecx, &edx) == 0 || (ecx & bit_OSXSAVE) == 0) return false;
  __asm__ volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
  if ((eax & state) != state) return false;
  return __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) != 0 && (ebx & features) == features;
}
#endif

const Kernels& choose() {
  std::vector<const Kernels*> usable{&scalar_kernels};
#ifdef CALTOL_HAS_BASELINE
  usable.push_back(&baseline_kernels);
#endif
#ifdef CALTOL_HAS_AVX2
  if (can_run(bit_AVX2, ymm_state)) usable.push_back(&avx2_kernels);
  if (can_run(bit_AVX2 | bit_AVX512F | bit_AVX512DQ, zmm_state)) usable.push_back(&avx512_kernels);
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
