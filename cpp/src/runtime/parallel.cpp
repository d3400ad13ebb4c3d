#include "runtime/parallel.hpp"

#include <exception>
#include <thread>
#include <vector>

#include "caltol/errors.hpp"
#include "runtime/checks.hpp"
#include "runtime/stage.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif
#ifndef _WIN32
#include <pthread.h>
#endif

namespace caltol::detail {
namespace {

using Clock = std::chrono::steady_clock;

constexpr int most_threads = 1024;

thread_local ThreadRole role;
std::mutex caches;

// GNU OpenMP's thread pool does not survive a fork: the child would wait for threads that it does
// not have. Any library in the parent may have started that pool, so every child runs serially.
std::atomic<bool> forked{false};

#ifndef _WIN32
int watch_forks() noexcept {
  return pthread_atfork([] { caches.lock(); }, [] { caches.unlock(); },
                        [] {
                          caches.unlock();
                          forked = true;
                        });
}

[[maybe_unused]] const int fork_handlers = watch_forks();
#endif

void work_through(std::atomic<std::size_t>& next, std::size_t count, std::size_t grain,
                  const Worker& worker) {
  Stage stage(count);
  for (std::size_t begin = next.fetch_add(grain); begin < count; begin = next.fetch_add(grain)) {
    stage.begin_step(begin, grain);
    checkpoint();
    worker(begin, std::min(count, begin + grain));
  }
}

#ifdef _OPENMP
// The calling thread does not wait in OpenMP's barrier, where it could not run the hooks.
void wait_for_team(const std::atomic<int>& working) {
  const auto since = Clock::now();
  Stage finished(1);
  finished.begin_step(1, 0);
  while (working > 0) {
    checkpoint();
    if (Clock::now() - since < std::chrono::milliseconds(5)) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(std::chrono::microseconds(500));
    }
  }
}

// OpenMP ends the process when it cannot start a thread, so a team that is larger than this
// thread's last one is tried first. If the system refuses, half of what it gave leaves room to
// work.
std::size_t threads_that_start(std::size_t wanted) {
  thread_local std::size_t pool = 1;
  if (wanted <= pool) return pool = wanted;
  std::vector<std::thread> trial;
  trial.reserve(wanted - pool);
  std::mutex gate;
  std::unique_lock closed(gate);
  try {
    while (pool + trial.size() < wanted) trial.emplace_back([&] { std::scoped_lock wait(gate); });
  } catch (const std::exception&) {
    wanted = pool + trial.size() / 2;
  }
  closed.unlock();
  for (std::thread& thread : trial) thread.join();
  return pool = wanted;
}

void run_team(int threads, const std::function<void()>& work) {
  Call* const call = role.call;
  std::exception_ptr failure;
  std::atomic<int> working{0};
#pragma omp parallel num_threads(threads)
  {
    const ThreadRole outer = role;
    const bool is_caller = omp_get_thread_num() == 0;
    role = {call, is_caller, true};
    if (!is_caller) ++working;
    try {
      work();
      if (is_caller) wait_for_team(working);
    } catch (...) {
      if (!call->stopping.exchange(true)) failure = std::current_exception();
    }
    if (!is_caller) --working;
    role = outer;
  }
  if (failure) std::rethrow_exception(failure);
}
#endif

}  // namespace

Call::Call(const Controls& given)
    : controls(given),
      outermost(role.call != nullptr ? role.call->outermost : this),
      outer_(role),
      last_poll_(Clock::now()) {
  if (given.threads != 0) check_range("threads", given.threads, 1, most_threads);
  if (given.cancel && given.cancel()) throw Cancelled();
  role = {this, true, outer_.in_team};
}

Call::~Call() { role = outer_; }

void Call::poll() {
  if (!controls.cancel && !controls.progress) return;
  if (Clock::now() - last_poll_ < std::chrono::milliseconds(50)) return;
  if (controls.cancel && controls.cancel()) throw Cancelled();
  if (controls.progress && samples > 0) {
    controls.progress(static_cast<double>(samples_done) / static_cast<double>(samples));
  }
  last_poll_ = Clock::now();
}

void checkpoint() {
  if (role.call == nullptr) return;
  if (role.call->stopping.load(std::memory_order_relaxed)) throw Cancelled();
  if (role.is_caller) role.call->poll();
}

bool is_first_call() { return role.call != nullptr && role.call->outermost->has_calibrated; }

void note_first_call() {
  if (role.call != nullptr) role.call->outermost->has_calibrated = true;
}

std::size_t available_threads() {
#ifdef _OPENMP
  if (role.call != nullptr && !role.in_team && !forked) {
    const int wanted = role.call->controls.threads;
    return static_cast<std::size_t>(wanted > 0 ? wanted
                                               : std::min(omp_get_max_threads(), most_threads));
  }
#endif
  return 1;
}

bool has_openmp() {
#ifdef _OPENMP
  return true;
#else
  return false;
#endif
}

void parallel_for(std::size_t count, std::size_t grain,
                  const std::function<Worker()>& make_worker) {
  if (count == 0) return;
  std::atomic<std::size_t> next{0};
  const auto work = [&] { work_through(next, count, grain, make_worker()); };
#ifdef _OPENMP
  const std::size_t threads = std::min(available_threads(), (count + grain - 1) / grain);
  if (threads > 1) {
    run_team(static_cast<int>(threads_that_start(threads)), work);
    return;
  }
#endif
  work();
}

std::mutex& cache_mutex() { return caches; }

}  // namespace caltol::detail
