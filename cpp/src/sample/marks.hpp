// What a value carries through the sort.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "caltol/request.hpp"
#include "caltol/samples.hpp"
#include "sample/reading.hpp"

namespace caltol::detail {

// A censoring flag with a lot or a place in time, packed into a whole number that a vector of
// doubles can move. Among equal values, the censored ones sort to the side on which they lie.
class Mark {
 public:
  explicit Mark(double code) : code_(code) {}

  // What being censored adds to a code.
  static double of_bound(Censoring censoring) {
    return censoring == Censoring::left ? -flag : flag;
  }

  [[nodiscard]] bool is_censored() const { return std::abs(code_) >= flag / 2; }
  [[nodiscard]] double code() const { return code_; }
  [[nodiscard]] std::uint32_t lot() const { return number(); }
  [[nodiscard]] std::uint32_t place_in_time() const { return number(); }

 private:
  [[nodiscard]] std::uint32_t number() const {
    return static_cast<std::uint32_t>(static_cast<std::int64_t>(code_));
  }

  static constexpr double flag = 0x1p40;
  double code_;
};

// Sorted values and their marks, each `step` from the next.
struct MarkedValues {
  const double* values;
  const double* marks;
  std::size_t step;
  std::size_t n;

  [[nodiscard]] double at(std::size_t rank) const { return values[rank * step]; }
  [[nodiscard]] Mark mark(std::size_t rank) const { return Mark(marks[rank * step]); }
};

inline bool any_censored(const Samples::Marks& marks) {
  return !marks.censored.empty() &&
         std::memchr(marks.censored.data(), 1, marks.censored.size()) != nullptr;
}

// Writes the marks of the `n` values that gather copies, in the same places. The place in time of a
// serial value is its place among those values.
inline void gather_marks(const Samples::View& view, const Samples::Marks& marks,
                         Censoring censoring, bool serial, std::size_t n, double* to,
                         std::size_t step) {
  const std::array of_flag{0.0, Mark::of_bound(censoring)};
  if (n == view.size && !serial && marks.censored.empty()) {
    for (std::size_t i = 0; i < n; ++i) to[step * i] = marks.lots[i];
    return;
  }
  if (n == view.size && !serial && marks.lots.empty()) {
    for (std::size_t i = 0; i < n; ++i) to[step * i] = of_flag[marks.censored[i] ? 1 : 0];
    return;
  }
  std::size_t i = 0;
  std::size_t count = 0;
  for_each_value(view, [&](double value) {
    if (count < n && !std::isnan(value)) {
      const std::size_t number = serial ? count : marks.lots.empty() ? 0 : marks.lots[i];
      const bool is_censored = !marks.censored.empty() && marks.censored[i];
      to[step * count++] = static_cast<double>(number) + of_flag[is_censored ? 1 : 0];
    }
    ++i;
  });
}

}  // namespace caltol::detail
