// What a value carries through the sort.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

#include "caltol/samples.hpp"
#include "sample/reading.hpp"

namespace caltol::detail {

// A censoring flag and a lot, packed into a whole number that a vector of doubles can move. Among
// equal values the censored ones sort first.
class Mark {
 public:
  Mark(const Samples::Marks& marks, std::size_t i)
      : code_((marks.lots.empty() ? 0 : marks.lots[i]) +
              (!marks.censored.empty() && marks.censored[i] ? 0 : observed)) {}
  explicit Mark(double code) : code_(code) {}

  [[nodiscard]] double code() const { return code_; }
  [[nodiscard]] bool is_censored() const { return code_ < observed; }
  [[nodiscard]] std::uint32_t lot() const {
    return static_cast<std::uint32_t>(is_censored() ? code_ : code_ - observed);
  }

 private:
  static constexpr double observed = 0x1p32;
  double code_;
};

// The marks of the `n` values that gather copies, in the same places.
inline void gather_marks(const Samples::View& view, const Samples::Marks& marks, std::size_t n,
                         double* to, std::size_t step) {
  std::size_t i = 0;
  std::size_t count = 0;
  for_each_value(view, [&](double value) {
    if (count < n && (n == view.size || !std::isnan(value))) {
      to[step * count++] = Mark(marks, i).code();
    }
    ++i;
  });
}

}  // namespace caltol::detail
