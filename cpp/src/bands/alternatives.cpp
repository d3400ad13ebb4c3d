// A band's limits under lighter assumptions.
#include "driver/alternatives.hpp"

#include <cmath>
#include <stdexcept>
#include <vector>

#include "caltol/band.hpp"
#include "caltol/errors.hpp"
#include "caltol/interval.hpp"

namespace caltol {

std::optional<BandAlternatives> alternatives_to(const Band& band, const Rows& x,
                                                std::span<const double> y, const Request& request,
                                                const Method& method, const BandOptions& options,
                                                const Controls& controls) {
  if (!request.checks.value_or(true) || !detail::may_rest_on_tail(request, method, band.n()))
    return {};
  const auto at_rows = [&](const Band& fitted) {
    std::vector<Band::Limits> limits(x.count);
    fitted(x.with({}), limits, controls);
    return limits;
  };
  const auto fit = [&](const Method& other, std::optional<Spread> spread) {
    BandOptions own = options;
    own.spread = spread;
    return tolerance_band(x, y, request, other, own, controls);
  };
  try {
    // Normal theory has no simultaneous band for independent values, and no varying spread.
    const Method normal_tails = detail::with_tails(TailWeight::normal);
    const bool has_theory = !options.simultaneous || band.n_lots() > 0;
    Band normal = fit(has_theory ? Method(NormalTheory{}) : normal_tails, Spread::constant);
    const bool has_constant_spread =
        options.spread == Spread::constant || !normal.has(BandNote::spread_misfit);
    if (!has_constant_spread) normal = fit(normal_tails, Spread::varying);

    const std::vector<Band::Limits> own = at_rows(band);
    const std::vector<Band::Limits> under_normal = at_rows(normal);
    std::vector<detail::ComparedLimits> compared(x.count);
    for (std::size_t row = 0; row < x.count; ++row) {
      compared[row] = {{own[row].lower, own[row].upper},
                       {under_normal[row].lower, under_normal[row].upper},
                       std::isnan(y[row]) ? Interval::none : under_normal[row].trend};
    }
    const std::optional<std::size_t> row = detail::furthest_beyond_normal(compared);
    if (!row) return {};
    const auto refit = [&](const Method& other) {
      const Band::Limits limits = at_rows(fit(other, options.spread))[*row];
      return std::vector<detail::LimitPair>{{limits.lower, limits.upper}};
    };
    return BandAlternatives{detail::alternatives_of({&compared[*row], 1}, method, refit)[0], *row,
                            has_constant_spread};
  } catch (const std::invalid_argument&) {  // another assumption has no band to set beside it
    return {};
  } catch (const CalibrationError&) {
    return {};
  }
}

}  // namespace caltol
