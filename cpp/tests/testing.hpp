// A minimal harness, so that the tests need nothing that the library does not.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

bool register_test(const char* name, void (*run)());
void check(bool passed, const char* expression, const char* file, int line);

// Standard normal values.
std::vector<double> normal_sample(std::size_t n, std::uint64_t seed = 1);

// How many times the program has called operator new.
std::size_t allocations();

inline bool near(double a, double b, double tolerance) { return std::abs(a - b) <= tolerance; }

template <class Error, class F>
bool throws(const F& run, std::string_view text = "") {
  try {
    (void)run();
  } catch (const Error& error) {
    return std::string_view(error.what()).find(text) != std::string_view::npos;
  }
  return false;
}

#define TEST(name)                                                                   \
  static void name();                                                                \
  [[maybe_unused]] static const bool name##_registered = register_test(#name, name); \
  static void name()

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
