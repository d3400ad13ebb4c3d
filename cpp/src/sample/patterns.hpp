// Rank tests for what independent values from one population should not show.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "caltol/interval.hpp"

namespace caltol::detail {

inline constexpr std::size_t least_in_order = 6;

// Each score is standard normal for independent values. All are NaN if the values are fewer than
// least_in_order, or all equal.
struct RowOrder {
  double tau = Interval::none;  // Kendall's tau-b, between the values and their places
  double trend_score = Interval::none;
  double lag_correlation = Interval::none;  // of each rank with the next
  double serial_score = Interval::none;
};

RowOrder row_order(std::span<const double> values);

// `lots` is empty, or has the lot of each value, which is then compared only within that lot.
OrderCheck check_row_order(std::span<const double> values, std::span<const std::uint32_t> lots);

// Both are NaN where there is nothing to compare.
struct GroupEffect {
  double share = Interval::none;  // of the ranks' variance that lies between groups, less chance's
  double pvalue = Interval::none;
};

// The analysis of variance on ranks. If the values are residuals, `fitted` is the number of
// parameters that they have lost beyond their mean.
GroupEffect group_effect(std::span<const double> values, std::span<const std::uint32_t> groups,
                         std::size_t fitted);

}  // namespace caltol::detail
