#include "math/decimal.hpp"

#include <cstdlib>
#include <string>

namespace caltol::detail {

// The text has no decimal mark, so the locale does not matter.
double DecimalPlace::read(double multiple, int exponent) {
  const std::string digits =
      std::to_string(static_cast<std::int64_t>(multiple)) + 'e' + std::to_string(exponent);
  return std::strtod(digits.c_str(), nullptr);
}

}  // namespace caltol::detail
