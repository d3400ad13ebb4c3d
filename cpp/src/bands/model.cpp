#include "bands/model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "bands/censored_fit.hpp"
#include "bands/local_limits.hpp"
#include "math/normal_factor.hpp"
#include "math/roots.hpp"
#include "runtime/shared_cache.hpp"
#include "tabular/state.hpp"

namespace caltol {
namespace detail {

bool BandModel::is_sound() const {
  if (!(covariates() > 0 && ends.size() == covariates() && trend_basis.suits(covariates()) &&
        spread_basis.suits(covariates()) && n > trend_basis.size() && content > 0 && content < 1 &&
        confidence > 0 && confidence < 1 && support.low < support.high &&
        (local.rows() == 0 || local.columns() == 3)))
    return false;
  if (!lots.is_empty()) return covariates() == 1 && lots.suits(trend_basis);
  const std::size_t shift = spread_basis.size() > 1 && n_censored == 0 ? 1 : 0;
  if (is_normal && n_censored > 0 && spread_bounds.size() != 3) return false;
  const std::size_t size =
      is_normal && n_censored == 0 ? 0 : trend_basis.size() + shift + spread_basis.size();
  return surface.trend.size() == trend_basis.size() + shift &&
         surface.log_spread.size() == spread_basis.size() && surface.centre.size() == size &&
         surface.covariance.rows() == size && surface.covariance.columns() == size;
}

BandEvaluator::BandEvaluator(const BandModel& model)
    : model_(model),
      point_(model.covariates()),
      for_trend_(model.trend_basis.size()),
      for_spread_(model.spread_basis.size()),
      work_(model.surface.centre.size()) {
  if (!model.lots.is_empty()) lots_.emplace(model);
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

// Both sides, on the model's scale.
Band::Limits BandEvaluator::on_surface(std::span<const double> point) {
  const BandModel& model = model_;
  model.trend_basis(point, for_trend_);
  model.spread_basis(point, for_spread_);
  const TrendAndSpread::Point fit = model.surface.at(for_trend_, for_spread_, work_);
  std::array<double, 2> reaches{};
  if (model.is_normal && model.n_censored > 0) {
    reaches = {censored_normal_reach(model, fit, -1), censored_normal_reach(model, fit, 1)};
  } else if (model.is_normal) {
    reaches.fill(normal_factor(dot(for_trend_, for_trend_) / static_cast<double>(model.n)));
  } else {
    const double place = point.size() == 1 ? point[0] : std::log(fit.spread);
    for (std::size_t end = 0; end < 2; ++end) {
      reaches[end] = std::max(model.edges[end].at(fit, sign_of(end), model.score)(model.factor),
                              local_limit(model.local, end, place));
    }
  }
  return {fit.trend - fit.spread * reaches[0], fit.trend + fit.spread * reaches[1], fit.trend};
}

Band::Limits BandEvaluator::at_scaled(std::span<const double> point) {
  const BandModel& model = model_;
  if (!std::isfinite(sum_of(point))) return {Interval::none, Interval::none, Interval::none};
  const Band::Limits scaled = lots_ ? (*lots_)(point[0]) : on_surface(point);
  const auto in_unit = [&](double value) {
    value = model.origin + model.unit * value;
    return model.on_logs ? std::exp(value) : value;
  };
  const auto limit_at = [&](std::size_t end) {
    const double sign = sign_of(end);
    if (!(end == 0 ? model.has_lower : model.has_upper)) return sign * infinity;
    if (model.is_hidden(end)) return end == 0 ? model.support.low : model.support.high;
    double limit = in_unit(end == 0 ? scaled.lower : scaled.upper);
    if (std::isnan(limit)) limit = model.on_logs && end == 0 ? 0 : sign * infinity;  // far outside
    // A true value within half a step of the limit may be recorded beyond it.
    const double moved = limit + sign * model.step / 2;
    limit = model.on_logs ? std::max(moved, std::min(limit, model.step / 2)) : moved;
    return std::clamp(limit, model.support.low, model.support.high);
  };
  return {limit_at(0), limit_at(1), in_unit(scaled.trend)};
}

Band::Limits BandEvaluator::at_row(const Matrix& scaled, std::size_t row) {
  for (std::size_t j = 0; j < point_.size(); ++j) point_[j] = scaled(row, j);
  return at_scaled(point_);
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

std::size_t Band::n() const { return model_->n; }
std::size_t Band::n_lots() const { return model_->lots.spans.size(); }
std::size_t Band::n_censored() const { return model_->n_censored; }
double Band::step() const { return model_->step; }
bool Band::has(BandNote note) const {
  return (model_->notes & static_cast<std::size_t>(note)) != 0;
}

std::vector<Band::Range> Band::ranges() const {
  std::vector<Range> ranges;
  ranges.reserve(model_->covariates());
  for (std::size_t j = 0; j < model_->covariates(); ++j) {
    const auto [low, high] = std::minmax(model_->starts[j], model_->ends[j]);
    ranges.push_back({low, high});
  }
  return ranges;
}

}  // namespace caltol
