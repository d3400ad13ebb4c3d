/// @file
/// How a call runs. Nothing here changes its result.
#pragma once

#include <functional>

namespace caltol {

/// Threads and hooks for one call. Hooks run on the calling thread only, about every 50 ms, and an
/// exception that they throw ends the call and reaches the caller.
struct Controls {
  /// 1 to 1,024, or 0 for OpenMP's setting on the calling thread. On standard threads, that is
  /// OMP_NUM_THREADS or else the number of cores.
  int threads = 0;
  /// Return true to stop the call, which then throws `Cancelled`.
  std::function<bool()> cancel = {};
  /// Receives the share of the samples that is done, from 0 to 1.
  std::function<void(double)> progress = {};
};

}  // namespace caltol
