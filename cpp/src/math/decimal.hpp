// Doubles that stand for short decimals.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace caltol::detail {

// Rounds to the nearest whole number; one beyond 2^51 may be off by its last bit.
inline double nearest_whole(double value) {
  constexpr double rounder = 0x1.8p52;
  return (value + rounder) - rounder;
}

// The multiples of a power of ten.
class DecimalPlace {
 public:
  // The largest power of ten that is at most `size`, which is from 1e-300 to 1e300.
  [[nodiscard]] static DecimalPlace within(double size) {
    // log10(2) times the next binary exponent up is right, or one too large.
    const auto binary = static_cast<int>(std::bit_cast<std::uint64_t>(size) >> 52U) - 1022;
    const DecimalPlace place(static_cast<int>(binary * 0.30103 + 400) - 400);
    return DecimalPlace(place.exponent_ - static_cast<int>(place.size() > size));
  }

  [[nodiscard]] DecimalPlace finer() const { return DecimalPlace(exponent_ - 1); }
  [[nodiscard]] double size() const { return power(exponent_); }
  [[nodiscard]] double nearest(double value) const {
    return nearest_whole(value * power(-exponent_));
  }

  // Whether `value` lies within `error` of a multiple, and has few enough digits for that to tell.
  [[nodiscard]] bool holds(double value, double error) const {
    const double count = value * power(-exponent_);
    const double allowed = error * power(-exponent_) + 1e-15 * std::abs(count);
    return std::abs(count) < 1e13 && std::abs(count - nearest_whole(count)) <= allowed;
  }

  // A multiple, as the double that its digits give when they are typed. One operation on exact
  // operands is correctly rounded, as reading the digits is.
  [[nodiscard]] double typed(double multiple) const {
    if (std::abs(exponent_) > most_exact) return read(multiple, exponent_);
    return exponent_ < 0 ? multiple / power(-exponent_) : multiple * size();
  }

 private:
  static constexpr int most_exact = 22;  // the last power of ten that a double holds
  static constexpr auto powers = [] {
    std::array<double, 2 * most_exact + 1> all{};
    double exact = 1;
    for (std::size_t i = 0; i <= most_exact; ++i, exact *= 10) {
      all[most_exact + i] = exact;
      all[most_exact - i] = 1 / exact;
    }
    return all;
  }();

  explicit DecimalPlace(int exponent) : exponent_(exponent) {}

  static double read(double multiple, int exponent);

  static double power(int exponent) {
    const int index = exponent + most_exact;
    return std::abs(exponent) <= most_exact ? powers[static_cast<std::size_t>(index)]
                                            : read(1, exponent);
  }

  int exponent_;
};

// The value of the lowest bit that is set. A float32, or a difference of two larger numbers, has
// fewer bits than a double can hold, and is uncertain by about this much.
inline double lowest_bit(double value) {
  constexpr std::uint64_t fraction = (std::uint64_t{1} << 52U) - 1;
  const double size = std::abs(value);
  const auto bits = std::bit_cast<std::uint64_t>(size);
  return (bits & fraction) == 0 ? size : size - std::bit_cast<double>(bits & (bits - 1));
}

}  // namespace caltol::detail
