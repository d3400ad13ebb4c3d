#include <cstdio>
#include <exception>
#include <random>
#include <utility>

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

int main() {
  std::size_t failed = 0;
  for (const auto& [name, run] : tests()) {
    current_failed = false;
    try {
      run();
    } catch (const std::exception& error) {
      check(false, error.what(), name, 0);
    }
    if (current_failed) std::printf("FAILED %s\n", name);
    failed += current_failed ? 1 : 0;
  }
  std::printf("%zu passed, %zu failed\n", tests().size() - failed, failed);
  return failed == 0 ? 0 : 1;
}
