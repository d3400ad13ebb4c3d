// Argument checks. Each throws std::invalid_argument with the argument's name and the cause.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "caltol/methods.hpp"
#include "driver/target.hpp"

namespace caltol::detail {

std::string show(double value);

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

void check_share(std::string_view name, double value);
void check_positive(std::string_view name, double value);
void check_range(std::string_view name, double value, double least, double most);
void check_tails(std::string_view name, Tails tails);
void check_prior(const Prior& prior);
void check_chain(const ChainOptions& chain);

// The method's own options.
void check_method(const Method& method);

// The same, and whether the method can answer this target.
void check_method(const Method& method, const Target& target);

}  // namespace caltol::detail
