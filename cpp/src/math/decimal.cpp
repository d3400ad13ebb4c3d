#include "math/decimal.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

namespace caltol::detail {
namespace {

constexpr int most_exact = 22;  // the last power of ten that a double holds

constexpr auto powers_of_ten = [] {
  std::array<double, most_exact + 1> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

double exact_power(int exponent) {
  return powers_of_ten[static_cast<std::size_t>(std::abs(exponent))];
}

}  // namespace

DecimalPlace::DecimalPlace(int exponent) : exponent_(exponent), size_(typed(1)) {}

DecimalPlace DecimalPlace::within(double size) {
  // log10(2) times the next binary exponent up is never too small a start.
  const auto binary = static_cast<int>(std::bit_cast<std::uint64_t>(size) >> 52U) - 1022;
  DecimalPlace place(static_cast<int>(binary * 0.30103 + 400) - 400);
  while (place.size_ > size) place = place.finer();
  return place;
}

std::optional<double> DecimalPlace::multiple(double value, double error) const {
  constexpr double rounder = 0x1.8p52;
  const double count = value / size_;
  if (!(std::abs(count) < 1e13)) return std::nullopt;  // the division's own error would pass
  const double whole = (count + rounder) - rounder;
  if (std::abs(count - whole) > error / size_ + 1e-15 * std::abs(count)) return std::nullopt;
  return whole;
}

// One operation on exact operands is correctly rounded, as reading the digits is.
double DecimalPlace::typed(double multiple) const {
  if (std::abs(exponent_) <= most_exact) {
    return exponent_ < 0 ? multiple / exact_power(exponent_) : multiple * exact_power(exponent_);
  }
  const std::string digits =
      std::to_string(static_cast<std::int64_t>(multiple)) + 'e' + std::to_string(exponent_);
  return std::strtod(digits.c_str(), nullptr);
}

double lowest_bit(double value) {
  constexpr std::uint64_t fraction = (std::uint64_t{1} << 52U) - 1;
  const double size = std::abs(value);
  const auto bits = std::bit_cast<std::uint64_t>(size);
  return (bits & fraction) == 0 ? size : size - std::bit_cast<double>(bits & (bits - 1));
}

}  // namespace caltol::detail
