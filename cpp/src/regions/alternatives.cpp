// A region's limits under lighter assumptions.
#include "driver/alternatives.hpp"

#include <cmath>
#include <stdexcept>
#include <vector>

#include "caltol/errors.hpp"
#include "caltol/region.hpp"

namespace caltol {
namespace {

// The median of each column, over the rows that have no NaN.
std::vector<double> column_medians(const Rows& x) {
  std::vector<std::vector<double>> columns(x.columns);
  for (std::size_t row = 0; row < x.count; ++row) {
    bool is_complete = true;
    for (std::size_t j = 0; j < x.columns; ++j) is_complete = is_complete && !std::isnan(x(row, j));
    for (std::size_t j = 0; is_complete && j < x.columns; ++j) columns[j].push_back(x(row, j));
  }
  std::vector<double> medians(x.columns);
  for (std::size_t j = 0; j < x.columns; ++j) medians[j] = detail::median_of(columns[j]);
  return medians;
}

}  // namespace

std::optional<RegionAlternatives> alternatives_to(const Region& region, const Rows& x,
                                                  const Request& request, const Method& method,
                                                  const RegionOptions& options,
                                                  const Controls& controls) {
  if (!request.checks.value_or(true) || !detail::may_rest_on_tail(request, method, region.n()))
    return {};
  const detail::LimitsBy refit = [&](const Method& other) {
    const Region fitted = tolerance_region(x, request, other, options, controls);
    std::vector<detail::LimitPair> limits(x.columns);
    for (std::size_t j = 0; j < x.columns; ++j) limits[j] = {fitted.lower()[j], fitted.upper()[j]};
    return limits;
  };
  try {
    const bool has_theory = options.shape == RegionShape::ellipsoid;  // normal theory has no box
    const std::vector<detail::LimitPair> normal =
        refit(has_theory ? Method(NormalTheory{}) : detail::with_tails(TailWeight::normal));
    const std::vector<double> medians = column_medians(x);
    std::vector<detail::ComparedLimits> compared(x.columns);
    for (std::size_t j = 0; j < x.columns; ++j)
      compared[j] = {{region.lower().at(j), region.upper().at(j)}, normal[j], medians[j]};
    const std::optional<std::size_t> column = detail::furthest_beyond_normal(compared);
    if (!column) return {};
    return RegionAlternatives{detail::alternatives_of(compared, method, refit)[*column], *column};
  } catch (const std::invalid_argument&) {  // another assumption has no region to set beside it
    return {};
  } catch (const CalibrationError&) {
    return {};
  }
}

}  // namespace caltol
