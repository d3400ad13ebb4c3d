#include "models/band_factor.hpp"

#include <algorithm>
#include <bit>
#include <memory>
#include <numeric>
#include <tuple>

#include "math/bracket.hpp"
#include "math/normal.hpp"
#include "math/random.hpp"
#include "math/roots.hpp"
#include "models/band_edge.hpp"
#include "runtime/checks.hpp"
#include "runtime/shared_cache.hpp"

namespace caltol::detail {
namespace {

using FactorKey = std::tuple<std::uint64_t, double, double, double, std::uint64_t, bool, bool,
                             std::size_t, std::size_t>;

constexpr std::size_t most_own_rows = 64;
constexpr std::size_t most_own_levels = 12;

// A larger sample is stood in for by some of its rows. The factor falls as a sample grows, so that
// errs outward.
std::size_t most_rows(const BandDesign& design) {
  return std::max<std::size_t>(200, 15 * design.for_trend.columns());
}

Matrix rows_at(const Matrix& points, std::span<const std::size_t> rows) {
  Matrix some(rows.size(), points.columns());
  for (std::size_t j = 0; j < points.columns(); ++j) {
    for (std::size_t i = 0; i < rows.size(); ++i) some(i, j) = points(rows[i], j);
  }
  return some;
}

// `count` of the first `total` numbers, with both ends.
std::vector<std::size_t> evenly(std::size_t count, std::size_t total) {
  std::vector<std::size_t> places(std::min(count, total));
  const std::size_t steps = std::max<std::size_t>(places.size(), 2) - 1;
  for (std::size_t i = 0; i < places.size(); ++i) places[i] = (i * (total - 1) + steps / 2) / steps;
  return places;
}

std::vector<double> leverages(const Matrix& orthogonal) {
  std::vector<double> found(orthogonal.rows());
  for (std::size_t j = 0; j < orthogonal.columns(); ++j) {
    for (std::size_t i = 0; i < found.size(); ++i) found[i] += orthogonal(i, j) * orthogonal(i, j);
  }
  return found;
}

// Evenly by rank; and if those do not span the functions, as with a rare level of a covariate, the
// rows of most leverage too.
Matrix stand_in(const BandDesign& design, const Matrix& points) {
  std::vector<std::size_t> rows = evenly(most_rows(design), points.rows());
  while (rows.size() < points.rows()) {
    Matrix some = rows_at(design.for_trend, rows);
    Matrix triangle;
    const std::size_t first = orthogonalise(some, triangle, 1e-3);
    if (first == some.columns()) break;
    // The combination of functions that vanishes on these rows is largest at the one to add.
    std::vector<double> weights(triangle[first].begin(),
                                triangle[first].begin() + static_cast<std::ptrdiff_t>(first));
    solve_upper(triangle, weights);
    std::vector<double> rest(design.for_trend[first].begin(), design.for_trend[first].end());
    for (std::size_t j = 0; j < first; ++j) add_scaled(rest, -weights[j], design.for_trend[j]);
    const auto largest =
        std::ranges::max_element(rest, {}, [](double value) { return std::abs(value); });
    rows.push_back(static_cast<std::size_t>(largest - rest.begin()));
  }
  return rows_at(points, rows);
}

// Many values of one covariate matter through little but their greatest leverage. So the first of
// some ever more skewed designs that has as much stands in for them, and all such x share its
// factor. They are quantiles of generalised Pareto distributions, from the uniform on.
std::pair<Matrix, BandDesign> standard_design(const BandDesign& design) {
  const std::size_t n = design.for_trend.rows();
  const std::size_t spacing = std::max<std::size_t>(1, std::bit_floor(n) / 4);
  const std::size_t rows = std::min(most_rows(design), n / spacing * spacing);
  const auto greatest_leverage = [](const Matrix& functions) {
    return std::ranges::max(leverages(functions)) / static_cast<double>(functions.rows());
  };
  const double wanted = greatest_leverage(design.for_trend);
  Matrix points(rows, 1);
  for (int rung = 0;; ++rung) {
    const double tail = rung / 4.0 - 1 + 1e-9;
    const auto quantile = [&](std::size_t i) {
      return std::expm1(-tail * std::log1p(-static_cast<double>(i) / static_cast<double>(rows)));
    };
    for (std::size_t i = 0; i < rows; ++i) points(i, 0) = 2 * quantile(i) / quantile(rows - 1) - 1;
    BandDesign made(design.trend_basis.moved_to(points[0]), design.spread_basis.moved_to(points[0]),
                    points);
    if (rung == 8 || greatest_leverage(made.for_trend) * 1.1 > wanted) return {points, made};
  }
}

std::pair<Matrix, BandDesign> simulated_design(const BandDesign& design, const Matrix& points) {
  if (points.columns() == 1 && points.rows() > most_own_rows &&
      distinct_count(points[0]) > most_own_levels)
    return standard_design(design);
  const Matrix some = stand_in(design, points);
  return {some, BandDesign(design.trend_basis, design.spread_basis, some)};
}

// The values of the functions at the points where the band is judged, a column for each point.
struct Probes {
  Probes(const BandDesign& design, const Matrix& points, bool simultaneous) {
    const std::size_t covariates = points.columns();
    std::vector<std::vector<double>> chosen;
    const auto add_row = [&](std::size_t row) {
      chosen.emplace_back();
      for (std::size_t j = 0; j < covariates; ++j) chosen.back().push_back(points(row, j));
    };
    if (covariates == 1) {
      const std::size_t count = (simultaneous ? 4 : 1) * design.for_trend.columns() + 3;
      for (const std::size_t row : evenly(count, points.rows())) add_row(row);
      for (std::size_t i = 0; i < count; ++i)
        chosen.push_back({2 * static_cast<double>(i) / static_cast<double>(count - 1) - 1});
    } else {
      const std::vector<double> leverage = leverages(design.for_trend);
      std::vector<std::size_t> order(points.rows());
      std::iota(order.begin(), order.end(), 0);
      std::ranges::sort(order, {}, [&](std::size_t row) {
        return std::pair(static_cast<float>(-leverage[row]), row);
      });
      for (const std::size_t place : evenly(simultaneous ? 16 * covariates : 6, order.size()))
        add_row(order[place]);
      for (std::size_t place = 1; place < 4; ++place) add_row(order[place]);
      chosen.emplace_back();  // the centre, which no row need be near
      for (std::size_t j = 0; j < covariates; ++j)
        chosen.back().push_back(sum_of(points[j]) / static_cast<double>(points.rows()));
      add_box(chosen, covariates, simultaneous);
    }
    std::ranges::sort(chosen);
    chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
    for_trend.reset(design.for_trend.columns(), chosen.size());
    for_spread.reset(design.for_spread.columns(), chosen.size());
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      design.trend_basis(chosen[i], for_trend[i]);
      design.spread_basis(chosen[i], for_spread[i]);
    }
  }

  // The corners of the covariates' ranges, or some of them; for all x at once, points between too.
  static void add_box(std::vector<std::vector<double>>& chosen, std::size_t covariates,
                      bool simultaneous) {
    Random random(covariates);
    const bool has_all = simultaneous || covariates <= 4;
    const std::size_t corners = has_all ? std::size_t{1} << covariates : 16;
    for (std::size_t i = 0; i < corners + (simultaneous ? 16 * covariates : 0); ++i) {
      chosen.emplace_back();
      for (std::size_t j = 0; j < covariates; ++j) {
        const std::size_t end = (has_all ? i >> j : random.bits()) & 1U;
        chosen.back().push_back(i < corners ? sign_of(end)
                                            : std::clamp(3 * random.uniform() - 1.5, -1.0, 1.0));
      }
    }
  }

  Matrix for_trend;
  Matrix for_spread;
};

// One simulated band at one probe.
struct Slice {
  double trend;
  double spread;
  std::array<Edge::Reach, 2> reaches;

  [[nodiscard]] double limit(std::size_t end, double factor) const {
    return trend + sign_of(end) * spread * reaches[end](factor);
  }

  // The least factor at which an edge reaches a value.
  [[nodiscard]] double needed(std::size_t end, double value) const {
    const Edge::Reach& reach = reaches[end];
    const double rest = sign_of(end) * (value - trend) / spread - reach.quantile;
    return rest > reach.margin
               ? std::sqrt((rest * rest - reach.margin * reach.margin) / reach.variance)
               : 0;
  }
};

class FactorSimulation {
 public:
  FactorSimulation(const Target& target, const Family& tails, const BandDesign& design,
                   const Matrix& points, bool simultaneous)
      : target_(target),
        design_(design),
        probes_(design, points, simultaneous),
        plan_(pivotal_plan(tails, target, points.rows())),
        samples_(static_cast<std::size_t>(std::max(1024.0, 50 / (1 - target.confidence)))),
        simultaneous_(simultaneous),
        places_(points.rows(), samples_) {
    for (std::size_t sample = 0; sample < samples_; ++sample) {
      Random random(substream(1, sample));
      for (double& place : places_[sample]) {
        const double uniform = random.uniform();
        place = Shape::place(std::log(uniform / (1 - uniform)));
      }
    }
  }

  // The least factor for this shape, or `least` if that is enough. The log of the true spread is
  // `tilt` times the first of its functions after the constant.
  [[nodiscard]] double factor_for(const Shape& shape, double tilt, double least) const {
    const auto spreads_of = [&](std::size_t count, const auto& function) {
      std::vector<double> spreads(count, 1);
      for (std::size_t i = 0; i < count && tilt != 0; ++i)
        spreads[i] = std::exp(tilt * function(i));
      return spreads;
    };
    const Truth truth{
        shape, shape.quantile(Shape::place(0)),
        spreads_of(places_.rows(), [&](std::size_t row) { return design_.for_spread(row, 1); }),
        spreads_of(probes_.for_spread.columns(),
                   [&](std::size_t probe) { return probes_.for_spread(1, probe); })};
    const std::size_t claims = simultaneous_ ? 1 : probes_.for_trend.columns();
    Matrix needed(samples_, claims);
    parallel_for(samples_, 16, [&] {
      auto own = std::make_shared<Own>(*this);
      return [&, own](std::size_t begin, std::size_t end) {
        for (; begin < end; ++begin) judge(truth, begin, least, *own, needed);
      };
    });
    const auto allowed = static_cast<std::ptrdiff_t>(allowed_misses(samples_, target_.confidence));
    for (std::size_t claim = 0; claim < claims; ++claim) {
      const std::span<double> factors = needed[claim];
      std::ranges::nth_element(factors, factors.end() - 1 - allowed);
      least = std::max(least, *(factors.end() - 1 - allowed));
    }
    return least;
  }

 private:
  struct Truth {
    const Shape& shape;
    double median;
    std::vector<double> row_spreads;
    std::vector<double> probe_spreads;
  };

  struct Own {
    explicit Own(const FactorSimulation& all)
        : fitter(all.design_.for_trend, all.design_.for_spread),
          limits(*all.plan_),
          y(all.places_.rows()),
          work(all.design_.for_trend.columns() + all.design_.for_spread.columns() + 1) {}

    LocationScale fitter;
    PlainLimits limits;
    std::vector<double> y;
    std::vector<double> work;
  };

  // A sample that cannot be fitted would be refused, and so is no miss.
  void judge(const Truth& truth, std::size_t sample, double least, Own& own, Matrix& needed) const {
    const Shape& shape = truth.shape;
    for (std::size_t row = 0; row < own.y.size(); ++row)
      own.y[row] = truth.row_spreads[row] * (shape.quantile(places_(row, sample)) - truth.median);
    std::array<Edge, 2> edges;
    if (!own.fitter.fit(own.y) ||
        find_edges(own.limits, own.fitter.residuals(), target_, edges) != Status::ok)
      return;
    const double place = Shape::place(std::log(1 / target_.above - 1));
    const std::array truths{shape.quantile(Shape::place(0) * 2 - place), shape.quantile(place)};
    for (std::size_t probe = 0; probe < probes_.for_trend.columns(); ++probe) {
      const TrendAndSpread::Point point =
          own.fitter.surface().at(probes_.for_trend[probe], probes_.for_spread[probe], own.work);
      const double unit = truth.probe_spreads[probe];
      Slice slice{truth.median + point.trend / unit, point.spread / unit, {}};
      double enough = 0;
      for (std::size_t end = target_.has_lower() ? 0 : 1; end < 2; ++end) {
        slice.reaches[end] = edges[end].at(point, sign_of(end), score_);
        enough = std::max(enough, slice.needed(end, truths[end]));
      }
      double& most = needed(sample, simultaneous_ ? 0 : probe);
      if (!(enough > std::max(least, most))) continue;
      // Where just one edge is short, the other may make up the content.
      const auto spare = [&](double factor) {
        std::array ends{slice.limit(0, factor), slice.limit(1, factor)};
        shape.cdf(ends);
        return ends[1] - ends[0] - target_.content;
      };
      most = target_.two_sided() ? find_root(spare, std::max(least, most), enough, 0.01) : enough;
    }
  }

  const Target& target_;
  const BandDesign& design_;
  Probes probes_;
  PlanPointer plan_;
  std::size_t samples_;
  bool simultaneous_;
  double score_ = band_score(target_);
  Matrix places_;  // in the shapes' tables, a column for each sample
};

// The fit does not quite move with the slope of the spread, so that is tried both ways: fourfold
// over the range. A spline's own bends matter more, and it is slow enough as it is.
std::vector<double> tilts_of(const BandDesign& design) {
  if (design.for_spread.columns() == 1 || design.trend_basis.is_spline()) return {0};
  const auto [low, high] = std::ranges::minmax(design.for_spread[1]);
  return {std::log(4) / (high - low), -std::log(4) / (high - low)};
}

// The same request of fewer rows, with as many values in its tails as it can have up to a tenth.
Target thinned_target(Target target, double thinning) {
  for (double* tail : {&target.below, &target.above})
    *tail = std::max(*tail, std::min(*tail * thinning, 0.1));
  target.content = 1 - target.below - target.above;
  return target;
}

}  // namespace

void clear_band_factors() { SharedCache<FactorKey, double>::clear(); }

double band_score(const Target& target) {
  return std::max(0.0, normal_quantile(target.confidence));
}

double band_factor(const Target& target, const Family& tails, const BandDesign& design,
                   const Matrix& points, bool simultaneous) {
  const std::pair<Matrix, BandDesign> simulated = simulated_design(design, points);
  const Matrix& some = simulated.first;
  const BandDesign& own = simulated.second;
  Target turned =
      thinned_target(target, static_cast<double>(points.rows()) / static_cast<double>(some.rows()));
  if (!target.has_upper()) std::swap(turned.below, turned.above);
  const Family facing = tails.mirrored(!target.has_upper());
  std::uint64_t points_key = some.rows();
  for (const double value : some.values())
    points_key = split_mix(points_key ^ std::bit_cast<std::uint64_t>(value));
  const FactorKey key{points_key,
                      turned.below,
                      turned.above,
                      turned.confidence,
                      facing.key(),
                      simultaneous,
                      design.trend_basis.is_spline(),
                      design.for_trend.columns(),
                      design.for_spread.columns()};
  return SharedCache<FactorKey, double>::get(key, [&] {
    require(!own.is_singular(), "x has too few distinct values for the spread to vary along it");
    const FactorSimulation simulation(turned, facing, own, some, simultaneous);
    double factor = band_score(target);
    for (const double tilt : tilts_of(own)) {
      for (const Shape* shape : facing.shapes(!target.two_sided()))
        factor = simulation.factor_for(*shape, tilt, factor);
    }
    return factor;
  });
}

}  // namespace caltol::detail
