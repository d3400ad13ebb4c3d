// Threads and hooks, as the rest of the library sees them. Numerical code calls parallel_for and
// checkpoint, and the call that it runs under decides what they do.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <mutex>
#include <span>
#include <vector>

#include "caltol/controls.hpp"

namespace caltol::detail {

class Call;

// What the current thread is doing for caltol.
struct ThreadRole {
  Call* call = nullptr;
  bool is_caller = false;
  bool in_team = false;
};

// Puts the controls of one public call in force on this thread, for the object's lifetime.
class Call {
 public:
  explicit Call(const Controls& controls);
  ~Call();
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  // Runs the hooks if they are due. For the calling thread only.
  void poll();

  const Controls& controls;
  std::atomic<bool> stopping{false};
  std::atomic<std::size_t> samples_done{0};
  std::size_t samples = 0;
  Call* const outermost;  // of the calls that this one runs within; or itself
  std::atomic<bool> has_missed_cache{false};

 private:
  ThreadRole outer_;
  std::chrono::steady_clock::time_point last_poll_;
};

// Throws if the call has been cancelled, or has failed on another thread.
void checkpoint();

// Whether this thread's call has had to compute something that later calls will find cached.
bool has_missed_cache();
void note_missed_cache();

// The threads that a parallel_for from here may use: 1 inside another.
std::size_t available_threads();

using Worker = std::function<void(std::size_t begin, std::size_t end)>;

// Covers [0, count) in chunks of `grain`. Each thread makes one worker, which holds its scratch
// memory. The first exception stops all threads and is thrown again on the calling one.
void parallel_for(std::size_t count, std::size_t grain, const std::function<Worker()>& make_worker);

// Guards the library's caches. A fork waits for it, so a child never inherits it locked.
std::mutex& cache_mutex();

// Visits a long array with a checkpoint between blocks.
template <class Value, class F>
void in_blocks(std::span<Value> values, const F& visit) {
  constexpr std::size_t block = 1U << 16U;
  for (std::size_t first = 0; first < values.size(); first += block) {
    if (first > 0) checkpoint();
    visit(values.subspan(first, std::min(block, values.size() - first)));
  }
}

// Copies a long array, and changes each block of the copy while that is in the CPU's cache.
template <class F>
void copy_in_blocks(std::span<const double> values, std::vector<double>& copy, const F& change) {
  copy.clear();
  copy.reserve(values.size());
  in_blocks(values, [&](std::span<const double> block) {
    copy.insert(copy.end(), block.begin(), block.end());
    change(std::span(copy).last(block.size()));
  });
}

}  // namespace caltol::detail
