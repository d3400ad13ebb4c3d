#include "bands/steep_spread.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "bands/local_limits.hpp"
#include "bands/refit.hpp"

namespace caltol::detail {
namespace {

// A spread is steep if it changes by more than this multiple. Up to about there, a rival differs
// from the model by less than the band's own margin.
constexpr double steep_ratio = 6;

// The spreads of counts, of a constant relative error, and of one that grows.
constexpr std::array rival_powers{0.5, 1.0, 2.0};

// The data rule a fit out if its log-likelihood is this far under that of the best one.
constexpr double clearly_worse = 4;

// The model's own fit at a point. Its place is that of the local limits.
struct Site {
  double place;
  double trend;
  double spread;
};

// What a rival's spread follows: a site's place, or its trend.
using Driver = double Site::*;

// Linear in the driver: it is 1 at the data's least driver and `ratio` at their greatest.
struct Ramp {
  [[nodiscard]] double log_at(const Site& site) const {
    const double share = std::clamp((site.*driver - least) / (greatest - least), 0.0, 1.0);
    return std::log(std::lerp(1.0, ratio, share));
  }

  Driver driver;
  double least;
  double greatest;
  double ratio;
};

// A fit whose spread is a power of a ramp.
struct Rival {
  Ramp ramp;
  Basis spread_basis;  // of the ramp's logarithm
  Refit fit;
};

bool is_steep(double ratio) { return std::max(ratio, 1 / ratio) > steep_ratio; }

bool trend_curves(const BandModel& model) {
  return model.covariates() == 1 && model.trend_basis.size() > 2;
}

// A straight log spread cannot show that the spread is steep along a trend that turns.
bool may_hide_steepness(const BandModel& model) {
  return trend_curves(model) && model.spread_basis.size() == 2;
}

bool is_steep_anywhere(const BandModel& model, const BandDesign& design) {
  const auto [least, greatest] =
      std::ranges::minmax(values_of(design.for_spread, model.surface.log_spread));
  return is_steep(std::exp(greatest - least));
}

std::vector<Site> sites_of_rows(const BandModel& model, const BandData& data,
                                const BandDesign& design) {
  const std::vector<double> log_spreads = values_of(design.for_spread, model.surface.log_spread);
  const std::vector<double> trends = values_of(design.for_trend, model.surface.trend);
  const double multiple = model.has_multiple_of_spread() ? model.surface.trend.back() : 0;
  std::vector<Site> sites(model.n);
  for (std::size_t row = 0; row < model.n; ++row) {
    const double place = model.covariates() == 1 ? data.points(row, 0) : log_spreads[row];
    const double spread = std::exp(log_spreads[row]);
    sites[row] = {place, trends[row] + multiple * spread, spread};
  }
  return sites;
}

// One for each driver along which the spread may be steep, with a first guess of its ratio.
std::vector<Ramp> steep_ramps(const BandModel& model, std::span<const Site> sites) {
  std::vector<Driver> drivers{&Site::place};
  if (trend_curves(model)) drivers.push_back(&Site::trend);
  std::vector<Ramp> ramps;
  for (const Driver driver : drivers) {
    const auto [least, greatest] = std::ranges::minmax(sites, {}, driver);
    const double ratio = greatest.spread / least.spread;
    if (is_steep(ratio)) {
      ramps.push_back({driver, least.*driver, greatest.*driver, ratio});
    } else if (driver == &Site::trend && may_hide_steepness(model)) {
      ramps.push_back({driver, least.*driver, greatest.*driver, steep_ratio});
    }
  }
  return ramps;
}

BandDesign with_constant_spread(BandDesign design, const BandData& data) {
  design.spread_basis = Basis();
  design.for_spread = design.spread_basis.adapt(data.points, design.independent_in_spread);
  return design;
}

// Each round fits a power of the ramp, and then tilts the ramp so that the asked power would give
// the same ratio of spreads. The fitted power so comes near the asked one. There is no rival if the
// arithmetic fails, or if its spread is not steep.
std::optional<Rival> fit_rival(const Refitter& refitter, BandDesign design,
                               std::span<const Site> sites, Ramp ramp, double asked_power) {
  constexpr int rounds = 3;
  Matrix logs(sites.size(), 1);
  design.spread_basis = Basis::polynomial(1, 1);
  double power = 1;
  Refit last{};
  for (int round = 0; round < rounds; ++round) {
    ramp.ratio = std::pow(ramp.ratio, power / asked_power);
    for (std::size_t row = 0; row < sites.size(); ++row) logs(row, 0) = ramp.log_at(sites[row]);
    design.for_spread = design.spread_basis.adapt(logs, design.independent_in_spread);
    std::optional<Refit> fit = design.is_singular() ? std::nullopt : refitter.fit(design);
    if (!fit) return std::nullopt;
    last = *std::move(fit);
    power = last.surface.log_spread[1] / design.spread_basis.triangle()(1, 1);
  }
  if (!is_steep(std::pow(ramp.ratio, power))) return std::nullopt;
  return Rival{ramp, design.spread_basis, std::move(last)};
}

std::vector<Rival> rivals_of(const BandModel& model, const Refitter& refitter,
                             const BandDesign& design, std::span<const Site> sites) {
  std::vector<Rival> rivals;
  for (const Ramp& ramp : steep_ramps(model, sites)) {
    for (const double power : rival_powers) {
      if (auto rival = fit_rival(refitter, design, sites, ramp, power))
        rivals.push_back(*std::move(rival));
    }
  }
  return rivals;
}

// Those that the local limits have, and others evenly by rank and by value.
std::vector<double> places_for(const Matrix& local, std::span<const Site> sites) {
  constexpr std::size_t count = 49;
  std::vector<double> of_rows(sites.size());
  std::ranges::transform(sites, of_rows.begin(), &Site::place);
  std::ranges::sort(of_rows);
  std::vector<double> places;
  places.reserve(local.rows() + 2 * count);
  for (std::size_t i = 0; i < local.rows(); ++i) places.push_back(local(i, 0));
  for (const std::size_t row : evenly(count, of_rows.size())) places.push_back(of_rows[row]);
  for (std::size_t i = 0; i < count; ++i) {
    const double share = static_cast<double>(i) / (count - 1);
    places.push_back(std::lerp(of_rows.front(), of_rows.back(), share));
  }
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return places;
}

// The model's functions at a place. With several covariates, many points share a place, which is
// their log spread. This takes the one with the least leverage; there the two bases are the same.
void functions_at(const BandModel& model, double place, std::span<double> for_trend,
                  std::span<double> for_spread) {
  if (model.covariates() == 1) {
    model.trend_basis({&place, 1}, for_trend);
    model.spread_basis({&place, 1}, for_spread);
    return;
  }
  const std::span<const double> log_spread = model.surface.log_spread;
  const std::span<const double> slopes = log_spread.subspan(1);
  const double multiple = (place - log_spread[0]) / dot(slopes, slopes);
  for (std::size_t j = 0; j < log_spread.size(); ++j)
    for_trend[j] = for_spread[j] = j == 0 ? 1 : multiple * log_spread[j];
}

// A rival is there to mend the model's bias. So it adds no flare of its own where x is thin: its
// allowance for the error of the fit is at most the model's.
void raise_local_limits(BandModel& model, std::span<const double> places, const Rival& rival,
                        const std::array<Edge, 2>& edges) {
  std::vector<double> for_trend(model.trend_basis.size());
  std::vector<double> for_spread(model.spread_basis.size());
  std::vector<double> for_rival(rival.spread_basis.size());
  std::vector<double> work(model.surface.centre.size());
  Matrix local(places.size(), 3);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const double place = local(i, 0) = places[i];
    functions_at(model, place, for_trend, for_spread);
    const TrendAndSpread::Point own = model.surface.at(for_trend, for_spread, work);
    const double log_ramp = rival.ramp.log_at({place, own.trend, own.spread});
    rival.spread_basis({&log_ramp, 1}, for_rival);
    const TrendAndSpread::Point other = rival.fit.surface.at(for_trend, for_rival, work);
    for (std::size_t end = 0; end < 2; ++end) {
      if (model.is_hidden(end)) continue;
      const bool is_hidden_from_rival = std::isinf(edges[end].limit);
      const Edge& edge = is_hidden_from_rival ? model.edges[end] : edges[end];
      const double reach = std::min(edge.at(own, sign_of(end), model.score)(model.factor),
                                    edge.at(other, sign_of(end), model.score)(model.factor));
      const double from_own_trend = sign_of(end) * (other.trend - own.trend) + other.spread * reach;
      local(i, 1 + end) =
          std::max(from_own_trend / own.spread, local_limit(model.local, end, place));
    }
  }
  model.local = std::move(local);
}

}  // namespace

void cover_steep_spread(BandModel& model, const BandData& data, const BandDesign& design,
                        const Target& target, const Family& tails) {
  if (!is_steep_anywhere(model, design) && !may_hide_steepness(model)) return;
  const std::vector<Site> sites = sites_of_rows(model, data, design);
  const Refitter refitter(data, design, target, tails);
  const std::vector<Rival> rivals = rivals_of(model, refitter, design, sites);
  if (rivals.empty()) return;

  const auto misfit_of = [&](const BandDesign& functions) {
    const std::optional<Refit> refit = refitter.fit(functions);
    return refit ? refit->misfit : infinity;
  };
  double least_misfit = misfit_of(design);
  for (const Rival& rival : rivals) least_misfit = std::min(least_misfit, rival.fit.misfit);
  const double most_allowed = least_misfit + clearly_worse;
  if (misfit_of(with_constant_spread(design, data)) <= most_allowed) return;

  const std::vector<double> places = places_for(model.local, sites);
  for (const Rival& rival : rivals) {
    if (rival.fit.misfit > most_allowed) continue;
    if (const auto edges = refitter.edges_of(rival.fit))
      raise_local_limits(model, places, rival, *edges);
  }
}

}  // namespace caltol::detail
