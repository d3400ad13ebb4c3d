/// @file
/// What this copy of the library was built with.
#pragma once

#include <string_view>

namespace caltol {

/// The version and the kinds of parallelism in use.
struct BuildInfo {
  std::string_view version;
  bool openmp = false;  ///< Whether its threads are OpenMP's.
  int threads = 1;      ///< Threads that a call from this thread uses by default.
  /// "avx512", "avx2", "sse2", "neon" or "scalar": the best that this CPU runs, unless the
  /// environment variable CALTOL_SIMD names another of them.
  std::string_view vector_instructions;
  /// False: every call runs on the calling thread. True without `openmp`: standard threads.
  bool threaded = false;
};

/// Describes the library, as it runs on this machine.
[[nodiscard]] BuildInfo build_info();

}  // namespace caltol
