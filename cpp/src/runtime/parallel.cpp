#include "runtime/parallel.hpp"

#include <cfenv>
#include <condition_variable>
#include <exception>
#include <thread>
#include <utility>

#include "caltol/errors.hpp"
#include "runtime/checks.hpp"
#include "runtime/stage.hpp"
#include "runtime/team.hpp"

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
// It does on standard threads too, so that a pool of processes behaves alike in every build.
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

// The threads of a team that are still at work, besides the caller.
class Workers {
 public:
  void enter() { ++working_; }

  void leave() {
    const std::scoped_lock lock(mutex_);
    if (--working_ == 0) all_left_.notify_one();
  }

  // The caller waits here, and not at the team's end, where it could not run the hooks.
  void wait() {
    Stage finished(1);
    finished.begin_step(1, 0);
    const auto since = Clock::now();
    while (working_ > 0) {
      checkpoint();
      if (Clock::now() - since < std::chrono::milliseconds(5)) {
        std::this_thread::yield();
      } else {
        std::unique_lock lock(mutex_);
        all_left_.wait_for(lock, std::chrono::milliseconds(10), [&] { return working_ == 0; });
      }
    }
  }

 private:
  std::atomic<int> working_{0};
  std::mutex mutex_;
  std::condition_variable all_left_;
};

// Every thread computes in the caller's floating-point environment, or a result's last bits would
// depend on which of them found it. On Windows, a host's threads and MinGW's differ in that.
void run_team(std::size_t threads, const std::function<void()>& work) {
  Call* const call = role.call;
  std::fenv_t callers{};
  std::fegetenv(&callers);
  std::exception_ptr failure;
  Workers workers;
  run_on_team(threads, [&](bool is_caller) {
    const ThreadRole outer = std::exchange(role, {call, is_caller, true});
    std::fenv_t own{};
    if (!is_caller) {
      workers.enter();
      std::fegetenv(&own);
      std::fesetenv(&callers);
    }
    try {
      work();
      if (is_caller) workers.wait();
    } catch (...) {
      if (!call->stopping.exchange(true)) failure = std::current_exception();
    }
    if (!is_caller) {
      std::fesetenv(&own);
      workers.leave();
    }
    role = outer;
  });
  if (failure) std::rethrow_exception(failure);
}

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

bool has_missed_cache() { return role.call != nullptr && role.call->outermost->has_missed_cache; }

void note_missed_cache() {
  if (role.call != nullptr) role.call->outermost->has_missed_cache = true;
}

std::size_t available_threads() {
  if (role.call == nullptr || role.in_team || forked || threading() == Threading::none) return 1;
  const int wanted = role.call->controls.threads;
  return static_cast<std::size_t>(wanted > 0 ? wanted : std::min(default_threads(), most_threads));
}

void parallel_for(std::size_t count, std::size_t grain,
                  const std::function<Worker()>& make_worker) {
  if (count == 0) return;
  std::atomic<std::size_t> next{0};
  const auto work = [&] { work_through(next, count, grain, make_worker()); };
  const std::size_t threads = std::min(available_threads(), (count + grain - 1) / grain);
  if (threads > 1) {
    run_team(threads, work);
  } else {
    work();
  }
}

std::mutex& cache_mutex() { return caches; }

}  // namespace caltol::detail
