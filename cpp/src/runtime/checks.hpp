// Argument checks. Each throws std::invalid_argument with the argument's name and the cause.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

#include "caltol/priors.hpp"
#include "caltol/request.hpp"
#include "caltol/sampling.hpp"

namespace caltol::detail {

inline constexpr double most_draws = 1e7;

std::string show(double value);

// "<name> must <rule>; got <got>".
[[noreturn]] void refuse(std::string_view name, const std::string& rule, const std::string& got);

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

void check_share(std::string_view name, double value);
void check_positive(std::string_view name, double value);
void check_range(std::string_view name, double value, double least, double most);
void check_count(std::string_view name, std::size_t value, double least, double most);
void check_tails(std::string_view name, Tails tails);
void check_prior(const Prior& prior);
void check_chain(const ChainOptions& chain);

}  // namespace caltol::detail
