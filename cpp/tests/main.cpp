#include <chrono>
#include <cstdio>
#include <exception>
#include <random>
#include <string>
#include <string_view>
#include <utility>

#include "caltol/build_info.hpp"
#include "testing.hpp"

namespace {

std::vector<std::pair<const char*, void (*)()>>& tests() {
  static std::vector<std::pair<const char*, void (*)()>> all;
  return all;
}

bool current_failed = false;

}  // namespace

bool register_test(const char* name, void (*run)()) {
  tests().emplace_back(name, run);
  return true;
}

void check(bool passed, const char* expression, const char* file, int line) {
  if (passed) return;
  std::printf("%s:%d: not true: %s\n", file, line, expression);
  current_failed = true;
}

std::vector<double> normal_sample(std::size_t n, std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  std::normal_distribution<double> normal;
  std::vector<double> values(n);
  for (double& value : values) value = normal(engine);
  return values;
}

// The arguments name tests to leave out; or, after --only, a word in the names of those to run.
int main(int count, char** arguments) {
  const bool has_word = count == 3 && std::string_view(arguments[1]) == "--only";
  if (has_word) {
    std::erase_if(tests(), [&](const auto& test) {
      return std::string_view(test.first).find(arguments[2]) == std::string_view::npos;
    });
  }
  for (int i = 1; i < count && !has_word; ++i) {
    const std::string_view name = arguments[i];
    if (std::erase_if(tests(), [&](const auto& test) { return test.first == name; }) == 0) {
      std::printf("there is no test named %s\n", arguments[i]);
      return 1;
    }
  }
  const caltol::BuildInfo info = caltol::build_info();
  const char* threads = info.openmp ? "OpenMP" : info.threaded ? "standard threads" : "serial";
  std::printf("%s, %s\n", threads, std::string(info.vector_instructions).c_str());
  std::size_t failed = 0;
  for (const auto& [name, run] : tests()) {
    current_failed = false;
    const auto start = std::chrono::steady_clock::now();
    try {
      run();
    } catch (const std::exception& error) {
      check(false, error.what(), name, 0);
    }
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    std::printf("%s %s (%.1f s)\n", current_failed ? "FAILED" : "ok", name, took.count());
    std::fflush(stdout);
    failed += current_failed ? 1 : 0;
  }
  std::printf("%zu passed, %zu failed\n", tests().size() - failed, failed);
  return failed == 0 && !tests().empty() ? 0 : 1;
}
