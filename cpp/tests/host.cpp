// Life inside another program: its threads, hooks and OpenMP settings.
// The tests with "thread" in their names are run on every kind of thread, by test_cpp.py.
#include <atomic>
#include <cfenv>
#include <new>
#include <thread>

#include "caltol/caltol.hpp"
#include "pivotal/lambda.hpp"
#include "runtime/parallel.hpp"
#include "testing.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif
#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

using namespace caltol;

namespace {

const Gibbs endless{.eta = Bootstrap{}, .sampler = Sampler::slice, .chain = {1'000'000, 0}};

// Calls visit() once on each thread of a team, and returns their number.
template <class F>
int on_each_thread(int threads, const F& visit) {
  const Controls controls{.threads = threads};
  const detail::Call call(controls);
  std::atomic<int> count{0};
  detail::parallel_for(100, 1, [&] {
    ++count;
    visit();
    return [](std::size_t, std::size_t) {};
  });
  return count;
}

std::vector<double> uppers(std::span<const double> x, int threads) {
  std::vector<double> found;
  for (const Method& method : {Method(Gibbs{}), Method(Gamma{}), Method(Weibull{})}) {
    for (const Interval& interval : tolerance_intervals(
             Samples::rows(x, 25), {0.8, 0.8, Side::upper}, method, {.threads = threads}))
      found.push_back(interval.upper);
  }
  return found;
}

}  // namespace

TEST(a_team_has_the_threads_that_were_asked_for) {
  for (const int threads : {1, 2, 5})
    CHECK(on_each_thread(threads, [] {}) == (build_info().threaded ? threads : 1));
}

TEST(the_number_of_threads_changes_no_result) {
  std::vector<double> x = normal_sample(25 * 1500);
  for (double& value : x) value += 9;
  detail::clear_cached_constants();
  const std::vector<double> serial = uppers(x, 1);
  detail::clear_cached_constants();
  CHECK(uppers(x, 3) == serial);
}

TEST(every_thread_computes_in_the_callers_floating_point_environment) {
  for (const int mode : {FE_TONEAREST, FE_UPWARD, FE_TONEAREST}) {
    std::atomic<bool> agree{true};
    std::fesetround(mode);
    on_each_thread(3, [&] {
      if (std::fegetround() != mode) agree = false;
    });
    CHECK(agree);
  }
}

#ifndef _WIN32
TEST(a_forked_child_works_on_one_thread) {
  on_each_thread(3, [] {});
  const pid_t child = fork();
  if (child == 0) _exit(on_each_thread(3, [] {}));
  int status = 0;
  CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 1);
}
#endif

TEST(the_cancel_hook_runs_on_the_calling_thread_and_stops_the_call) {
  const std::vector<double> x = normal_sample(25);
  const auto caller = std::this_thread::get_id();
  int calls = 0;
  bool on_caller = true;
  const Controls controls{.threads = 3, .cancel = [&] {
                            on_caller = on_caller && std::this_thread::get_id() == caller;
                            return ++calls > 2;
                          }};
  CHECK(throws<Cancelled>([&] { return tolerance_interval(x, {}, endless, controls); }));
  CHECK(on_caller && calls == 3);
  CHECK(tolerance_interval(x).status == Status::ok);
}

TEST(an_exception_on_another_thread_reaches_the_caller) {
  const std::vector<double> x = normal_sample(25 * 64);
  const auto caller = std::this_thread::get_id();
  Gibbs method = endless;
  method.prior = CustomPrior{[&](double) {
    if (!build_info().threaded || std::this_thread::get_id() != caller) throw std::bad_alloc();
    return 0.0;
  }};
  CHECK(throws<std::bad_alloc>(
      [&] { return tolerance_intervals(Samples::rows(x, 25), {}, method, {.threads = 2}); }));
}

TEST(calls_from_several_threads_share_the_cache) {
  const std::vector<double> x = normal_sample(12);
  const auto upper = [&](std::size_t i) {
    return tolerance_interval(std::span(x).first(10 + i % 3), {0.8, 0.8, Side::upper}).upper;
  };
  detail::clear_cached_constants();
  std::vector<double> found(6);
  std::vector<std::thread> threads;
  for (std::size_t i = 0; i < found.size(); ++i)
    threads.emplace_back([&, i] { found[i] = upper(i); });
  for (std::thread& thread : threads) thread.join();
  CHECK(detail::cached_constants() >= 3 && detail::cached_constants() <= 6);  // 2 at most a size
  detail::clear_cached_constants();
  for (std::size_t i = 0; i < found.size(); ++i) CHECK(found[i] == upper(i));
}

#ifdef _OPENMP
TEST(openmp_settings_are_left_alone_and_nesting_works) {
  const std::vector<double> x = normal_sample(25 * 2000);
  const int before = omp_get_max_threads();
  const auto last_upper = [&] {
    return tolerance_intervals(Samples::rows(x, 25), {}, {}, {.threads = before + 1}).back().upper;
  };
  const double expected = last_upper();
  CHECK(omp_get_max_threads() == before);
  int agree = 0;
#pragma omp parallel for num_threads(2) reduction(+ : agree)
  for (int i = 0; i < 2; ++i) agree += last_upper() == expected ? 1 : 0;
  CHECK(agree == 2);
}
#endif
