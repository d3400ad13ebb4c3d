// Doubles that stand for short decimals.
#pragma once

#include <optional>

namespace caltol::detail {

// The multiples of a power of ten.
class DecimalPlace {
 public:
  explicit DecimalPlace(int exponent);

  // The largest power of ten that is at most `size`, which is positive and finite.
  [[nodiscard]] static DecimalPlace within(double size);

  [[nodiscard]] DecimalPlace finer() const { return DecimalPlace(exponent_ - 1); }
  [[nodiscard]] double size() const { return size_; }

  // The multiple that `value` stands for, if it lies within `error` of one.
  [[nodiscard]] std::optional<double> multiple(double value, double error) const;

  // That multiple, as the double that its digits give when they are typed.
  [[nodiscard]] double typed(double multiple) const;

 private:
  int exponent_;
  double size_;
};

// The value of the lowest bit that is set. A float32, or a difference of two larger numbers, has
// fewer bits than a double can hold, and is uncertain by about this much.
double lowest_bit(double value);

}  // namespace caltol::detail
