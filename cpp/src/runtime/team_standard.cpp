// A team of standard threads, for a compiler that has no OpenMP. They last for one loop, so none
// is left over at a fork or at exit.
#include <algorithm>
#include <cstdlib>
#include <exception>
#include <future>
#include <thread>
#include <vector>

#include "runtime/team.hpp"

#ifdef __linux__
#include <sched.h>
#endif

namespace caltol::detail {
namespace {

// On Linux, a job may be pinned to some of the machine's.
int usable_cores() {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

}  // namespace

Threading threading() { return Threading::standard; }

// Job schedulers and process pools limit numerical libraries by this variable, and it is read as
// OpenMP reads it: once, and only for the first number of a list.
int default_threads() {
  static const int threads = [] {
    const char* text = std::getenv("OMP_NUM_THREADS");  // NOLINT(concurrency-mt-unsafe)
    const long given = text != nullptr ? std::strtol(text, nullptr, 10) : 0;
    if (given > 0) return static_cast<int>(std::min(given, 1'000'000L));
    return usable_cores();
  }();
  return threads;
}

// The threads wait until all have started. If the system refuses one, half of them then leave,
// which makes room to work.
void run_on_team(std::size_t threads, const std::function<void(bool is_caller)>& work) {
  std::promise<std::size_t> decision;
  const std::shared_future<std::size_t> staying = decision.get_future();
  std::vector<std::thread> team;
  team.reserve(threads - 1);
  std::size_t stay = threads - 1;
  try {
    while (team.size() < stay) {
      team.emplace_back([&work, staying, place = team.size()] {
        if (place < staying.get()) work(false);
      });
    }
  } catch (const std::exception&) {
    stay = team.size() / 2;
  }
  decision.set_value(stay);
  for (std::size_t place = stay; place < team.size(); ++place) team[place].join();
  work(true);
  for (std::size_t place = 0; place < stay; ++place) team[place].join();
}

}  // namespace caltol::detail
