// A team of OpenMP's threads.
#include <omp.h>

#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "runtime/team.hpp"

namespace caltol::detail {
namespace {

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

}  // namespace

Threading threading() { return Threading::openmp; }

int default_threads() { return omp_get_max_threads(); }

void run_on_team(std::size_t threads, const std::function<void(bool is_caller)>& work) {
#pragma omp parallel num_threads(static_cast<int>(threads_that_start(threads)))
  work(omp_get_thread_num() == 0);
}

}  // namespace caltol::detail
