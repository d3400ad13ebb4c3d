// The test for outliers.
#pragma once

#include <vector>

#include "caltol/checks.hpp"

namespace caltol::detail {

// `scores` are the values on a scale where their family is normal. A value that is `censored`
// counts toward the mean and the standard deviation, but is never an outlier.
OutlierCheck check_outliers(const std::vector<double>& scores, const std::vector<bool>& censored);

// The normal score of each value under a fitted family. The censored values that share a bound are
// spread evenly over the normal tail beyond it.
std::vector<double> family_scores(std::vector<double> values, const std::vector<bool>& censored,
                                  Censoring censoring, Distribution family,
                                  const std::array<double, 2>& parameters);

}  // namespace caltol::detail
