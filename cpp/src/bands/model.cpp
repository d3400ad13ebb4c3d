#include "bands/model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "math/normal_factor.hpp"
#include "math/roots.hpp"
#include "runtime/shared_cache.hpp"
#include "runtime/specification.hpp"
#include "tabular/state.hpp"

namespace caltol {
namespace detail {

bool BandModel::is_sound() const {
  const std::size_t shift = spread_basis.size() > 1 ? 1 : 0;
  const std::size_t size = is_normal ? 0 : trend_basis.size() + shift + spread_basis.size();
  return covariates() > 0 && highs.size() == covariates() && trend_basis.suits(covariates()) &&
         spread_basis.suits(covariates()) && surface.trend.size() == trend_basis.size() + shift &&
         surface.log_spread.size() == spread_basis.size() && surface.centre.size() == size &&
         surface.covariance.rows() == size && surface.covariance.columns() == size &&
         n > trend_basis.size() && content > 0 && content < 1 && confidence > 0 && confidence < 1 &&
         (local.rows() == 0 || local.columns() == 3);
}

BandEvaluator::BandEvaluator(const BandModel& model)
    : model_(model),
      point_(model.covariates()),
      for_trend_(model.trend_basis.size()),
      for_spread_(model.spread_basis.size()),
      work_(model.surface.centre.size()) {}

double BandEvaluator::local_limit(std::size_t end, double x) const {
  if (model_.local.rows() == 0) return -infinity;
  const std::span<const double> places = model_.local[0];
  const std::span<const double> limits = model_.local[end + 1];
  const auto next = static_cast<std::size_t>(std::ranges::upper_bound(places, x) - places.begin());
  if (next == 0 || next == places.size()) return next == 0 ? limits.front() : limits.back();
  return std::lerp(limits[next - 1], limits[next],
                   (x - places[next - 1]) / (places[next] - places[next - 1]));
}

// An exact factor takes a millisecond. It is smooth in the log of the leverage, so between powers
// of 4 it is read from Chebyshev's points, to about nine digits.
double BandEvaluator::normal_factor(double leverage) {
  if (!(leverage < 1e12)) return infinity;
  const double position = std::log2(leverage) / 2;
  const int piece = static_cast<int>(std::floor(position));
  constexpr std::size_t count = std::tuple_size_v<Nodes>;
  static const Nodes places = [] {
    Nodes nodes{};
    for (std::size_t i = 0; i < count; ++i)
      nodes[i] = (1 - std::cos(std::numbers::pi * static_cast<double>(i) / (count - 1))) / 2;
    return nodes;
  }();
  if (!factors_.contains(piece)) {
    const auto freedom = static_cast<double>(model_.n - for_trend_.size());
    const bool two_sided = model_.has_lower && model_.has_upper;
    std::tuple key{piece, freedom, model_.content, model_.confidence, two_sided};
    factors_[piece] = SharedCache<decltype(key), Nodes>::get(key, [&] {
      Nodes exact{};
      for (std::size_t i = 0; i < count; ++i) {
        checkpoint();
        const NormalDesign design{std::exp2(-2 * (piece + places[i])), freedom};
        exact[i] = two_sided ? two_sided_factor(design, model_.content, model_.confidence, false)
                             : one_sided_factor(design, model_.content, model_.confidence);
      }
      return exact;
    });
  }
  const Nodes& factors = factors_[piece];
  double sum = 0;
  double total = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const double distance = position - piece - places[i];
    if (distance == 0) return factors[i];
    const double weight = sign_of(i % 2) * (i == 0 || i == count - 1 ? 0.5 : 1) / distance;
    sum += weight * factors[i];
    total += weight;
  }
  return sum / total;
}

Band::Limits BandEvaluator::at_scaled(std::span<const double> point) {
  const BandModel& model = model_;
  if (!std::isfinite(sum_of(point))) return {Interval::none, Interval::none, Interval::none};
  model.trend_basis(point, for_trend_);
  model.spread_basis(point, for_spread_);
  const TrendAndSpread::Point fit = model.surface.at(for_trend_, for_spread_, work_);
  const auto in_unit = [&](double standardised) {
    const double value = model.origin + model.unit * (fit.trend + fit.spread * standardised);
    return model.on_logs ? std::exp(value) : value;
  };
  const double exact =
      model.is_normal ? normal_factor(dot(for_trend_, for_trend_) / static_cast<double>(model.n))
                      : 0;
  const auto limit_at = [&](std::size_t end) {
    const double sign = sign_of(end);
    if (!(end == 0 ? model.has_lower : model.has_upper)) return sign * infinity;
    const double reach = model.is_normal
                             ? exact
                             : std::max(model.edges[end].at(fit, sign, model.score)(model.factor),
                                        local_limit(end, point[0]));
    const double limit = in_unit(sign * reach);
    if (std::isnan(limit)) return model.on_logs && end == 0 ? 0 : sign * infinity;  // far outside
    // A true value within half a step of the limit may be recorded beyond it.
    const double moved = limit + sign * model.step / 2;
    return model.on_logs ? std::max(moved, std::min(limit, model.step / 2)) : moved;
  };
  return {limit_at(0), limit_at(1), in_unit(0)};
}

Band::Limits BandEvaluator::operator()(const Rows& x, std::size_t row) {
  for (std::size_t j = 0; j < point_.size(); ++j) point_[j] = model_.scaled(j, x(row, j));
  return at_scaled(point_);
}

}  // namespace detail

Band::Band(std::span<const double> state) {
  auto model = std::make_shared<detail::BandModel>();
  detail::StateReader reader(state);
  reader(*model);
  reader.finish(model->is_sound());
  model_ = std::move(model);
}

std::vector<double> Band::state() const {
  detail::StateWriter writer;
  writer(*model_);
  return writer.numbers;
}

Band::Limits Band::operator()(double x) const {
  Limits limits{};
  (*this)(Rows::of({&x, 1}), {&limits, 1});
  return limits;
}

void Band::operator()(const Rows& x, std::span<Limits> limits, const Controls& controls) const {
  if (x.columns != model_->covariates()) {
    detail::refuse(
        "x",
        "have a column for each of the band's covariates, " + std::to_string(model_->covariates()),
        std::to_string(x.columns));
  }
  detail::require(limits.size() == x.count, "limits must have one element for each row of x");
  const detail::Call call(controls);
  detail::parallel_for(x.count, 4096, [&] {
    return [&, at = detail::BandEvaluator(*model_)](std::size_t row, std::size_t end) mutable {
      for (; row < end; ++row) limits[row] = at(x, row);
    };
  });
}

// The edges are smooth between the knots and the places of the local limits, which a skewed x may
// crowd together. So each stretch between those is searched on a grid of its own.
std::optional<double> Band::crossing(double low, double high) const {
  using namespace detail;
  const BandModel& model = *model_;
  require(model.covariates() == 1, "a crossing needs a band with one covariate");
  const Specification specification{low, high};
  specification.check();
  BandEvaluator at(model);
  const auto is_outside = [&](double x) {
    const Limits limits = at.at_scaled({&x, 1});
    return !specification.is_met(limits.lower, limits.upper, reach_of({}, model.on_logs));
  };
  if (is_outside(-1)) return model.lows[0];
  std::vector<double> stops{1};
  if (model.local.rows() > 0)
    stops.insert(stops.begin(), model.local[0].begin(), model.local[0].end());
  double inside = -1;
  for (const double stop : stops) {
    const double start = inside;
    for (int i = 1; i <= 512; ++i) {
      double outside = std::lerp(start, stop, i / 512.0);
      if (!is_outside(outside)) {
        inside = outside;
        continue;
      }
      for (int round = 0; round < 50; ++round) {
        const double middle = inside / 2 + outside / 2;
        (is_outside(middle) ? outside : inside) = middle;
      }
      return std::lerp(model.lows[0], model.highs[0], (outside + 1) / 2);
    }
  }
  return std::nullopt;
}

std::size_t Band::n() const { return model_->n; }
double Band::step() const { return model_->step; }
bool Band::has(BandNote note) const {
  return (model_->notes & static_cast<std::size_t>(note)) != 0;
}

std::vector<Band::Range> Band::ranges() const {
  std::vector<Range> ranges;
  ranges.reserve(model_->covariates());
  for (std::size_t j = 0; j < model_->covariates(); ++j)
    ranges.push_back({model_->lows[j], model_->highs[j]});
  return ranges;
}

}  // namespace caltol
