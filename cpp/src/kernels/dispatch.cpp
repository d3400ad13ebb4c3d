// Chooses the kernels for this CPU.
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <vector>

#include "kernels/kernels.hpp"

namespace caltol::detail {
namespace {

#ifdef CALTOL_HAS_AVX2
// Bits of CPUID's leaf 7; and the registers that the operating system must save, as bits of XCR0.
constexpr unsigned has_avx2 = 1U << 5U;
constexpr unsigned has_avx512f = 1U << 16U;
constexpr unsigned has_avx512dq = 1U << 17U;
constexpr unsigned ymm_state = 0x06;
constexpr unsigned zmm_state = 0xe6;

struct Registers {
  unsigned eax = 0;
  unsigned ebx = 0;
  unsigned ecx = 0;
  unsigned edx = 0;
};

Registers cpuid(unsigned leaf) {
  Registers found;
  __asm__("cpuid"
          : "=a"(found.eax), "=b"(found.ebx), "=c"(found.ecx), "=d"(found.edx)
          : "a"(leaf), "c"(0));
  return found;
}

// __builtin_cpu_supports would need a run-time library that clang-cl does not link.
bool can_run(unsigned features, unsigned state) {
  constexpr unsigned has_xgetbv = 1U << 27U;
  if (cpuid(0).eax < 7 || (cpuid(1).ecx & has_xgetbv) == 0) return false;
  Registers saved;
  __asm__ volatile("xgetbv" : "=a"(saved.eax), "=d"(saved.edx) : "c"(0));
  return (saved.eax & state) == state && (cpuid(7).ebx & features) == features;
}
#endif

const Kernels& choose() {
  std::vector<const Kernels*> usable{&scalar_kernels};
#ifdef CALTOL_HAS_BASELINE
  usable.push_back(&baseline_kernels);
#endif
#ifdef CALTOL_HAS_AVX2
  if (can_run(has_avx2, ymm_state)) usable.push_back(&avx2_kernels);
  if (can_run(has_avx2 | has_avx512f | has_avx512dq, zmm_state)) usable.push_back(&avx512_kernels);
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
