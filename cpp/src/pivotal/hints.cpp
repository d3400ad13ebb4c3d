#include "pivotal/hints.hpp"

#include <bit>
#include <functional>
#include <numeric>
#include <utility>

#include "math/roots.hpp"
#include "pivotal/lambda.hpp"
#include "pivotal/order_statistics.hpp"

namespace caltol::detail {
namespace {

constexpr double widest_geometric_sd = 3;
constexpr double false_gap_rate = 0.038;  // of normal samples, over both ends

// With more values than this beyond the quantile, the limit is inside Wilks's in most samples.
constexpr double most_simulated_depth = 30;

// A threshold's figure counts steps of this many to the unit, far finer than its simulation's
// error.
constexpr double threshold_steps = 128;

// Long samples whose sizes lie within 3% of each other share one simulated threshold.
std::size_t shared_size(std::size_t n) {
  if (n < 128) return n;
  const std::size_t spacing = std::max<std::size_t>(1, std::bit_floor(n) / 16);
  return (n + spacing / 2) / spacing * spacing;
}

// Blom's approximation to the expected normal value at a depth from the top.
double score_at(const Shape& normal, double depth, std::size_t n) {
  return normal.quantile(
      Shape::place(std::log((static_cast<double>(n) - depth + 0.625) / (depth - 0.375))));
}

}  // namespace

WideTail::WideTail(std::size_t n) : n_(n), ratio_(ratio_at(static_cast<double>(middle()))) {}

double WideTail::ratio_at(double depth) const {
  return std::pow(widest_geometric_sd, score_at(normal_, 1, n_) - score_at(normal_, depth, n_));
}

WideGap::WideGap(const Target& target, const Family& tails, EndWindow window, double lambda,
                 std::size_t wilks_depth)
    : target_(target),
      tails_(tails),
      window_(std::move(window)),
      lambda_(lambda),
      wilks_depth_(wilks_depth),
      rate_(false_gap_rate / (target.two_sided() ? 2 : 1)),
      most_threshold_(-std::log(rate_)) {
  const double expected = window_.expected;
  const double sd = std::sqrt(expected * (1 - expected / static_cast<double>(window_.n)));
  const std::size_t last =
      std::min(window_.n - 1, static_cast<std::size_t>(expected + 1.3 * sd) + 1);
  first_ = std::min(last, static_cast<std::size_t>(std::max(0.0, expected - 3 * sd)) + 1);
  near_ = last - first_ + 1;
  log_near_ = std::log(static_cast<double>(near_));
  const std::size_t deepest = std::min(window_.n - 1, std::max<std::size_t>(24, last + near_));
  // Near the extreme, the outermost gaps are those that mislead, and so they are not scaled down.
  const bool is_shallow = expected < 5;
  if (is_shallow) most_threshold_ = infinity;
  const Shape& normal = normal_shape();
  inverse_gaps_.reserve(deepest);
  double outer = score_at(normal, static_cast<double>(first_), window_.n);
  for (std::size_t gap = first_; gap <= deepest; ++gap) {
    const double inner = score_at(normal, static_cast<double>(gap + 1), window_.n);
    inverse_gaps_.push_back(is_shallow ? 1 : 1 / (outer - inner));
    outer = inner;
  }
}

double WideGap::threshold() const {
  if (window_.expected > most_simulated_depth) return most_threshold_;
  if (threshold_ < 0) {
    const std::size_t n = shared_size(window_.n);
    const bool upper = window_.upper || target_.below == target_.above;
    Target as_upper = target_;
    if (!upper) std::swap(as_upper.below, as_upper.above);
    const ConstantKey key{
        .row = ConstantRow::of(Constant::gap_threshold, as_upper, tails_.mirrored(!upper)),
        .n = n,
        .wilks_depth = wilks_depth_};
    const auto simulate = [&] {
      const double lambda = n == window_.n ? lambda_ : pivotal_lambda(target_, tails_, n).value;
      const WideGap shared(target_, tails_, EndWindow(target_, n, upper), lambda, wilks_depth_);
      return Figures{
          static_cast<std::int32_t>(std::lround(threshold_steps * shared.simulate_threshold()))};
    };
    threshold_ = constant_for(key, std::cref(simulate)).value / threshold_steps;
  }
  return threshold_;
}

double WideGap::simulate_threshold() const {
  constexpr std::size_t samples = 8192;
  const std::size_t reach = static_cast<std::size_t>(window_.expected + 5 * window_.spread) + 14;
  const std::size_t count =
      std::min(window_.n, std::max({reach, window_.last_gap + 2, first_ + inverse_gaps_.size()}));
  std::vector<double> all_depths(count);
  std::iota(all_depths.begin(), all_depths.end(), 1.0);
  UniformOrderStatistics uniforms(all_depths, window_.n);
  const EndKnots knots(window_, 1, count);
  const EndGeometry geometry = knots.geometry();
  const Kernels& arithmetic = kernels();
  const Shape& normal = normal_shape();
  Tile tile;
  Tile memory;
  double* const values = tile.rows(count);
  const EndValues end{values, static_cast<std::ptrdiff_t>(lanes), 1};
  std::vector<double> surprises(samples);
  for (std::uint32_t first = 0; first < samples; first += lanes) {
    std::array<std::uint32_t, lanes> numbers{};
    std::iota(numbers.begin(), numbers.end(), first);
    arithmetic.interpolate(normal.table(), uniforms.draw(numbers, Shape::layout), count, values);
    EndScales scales;
    EndLimits limits;
    arithmetic.tile_ends.scales(geometry, end, scales);
    arithmetic.tile_ends.limits(geometry, end, scales, lambda_, window_.level,
                                memory.rows(2 * count + 1), limits);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const auto at = [&](std::size_t depth) { return values[(depth - 1) * lanes + lane]; };
      if (limits.limit[lane] < at(std::min(wilks_depth_, count)))
        surprises[first + lane] = surprise(at, count, 0);
    }
  }
  const auto cut = surprises.end() - 1 - static_cast<std::ptrdiff_t>(rate_ * samples);
  std::ranges::nth_element(surprises, cut);
  return std::max(0.0, *cut);
}

Hints::Hints(const Target& target, const Family& tails, std::size_t n, double lambda,
             const WilksRanks& wilks) {
  if (target.has_upper() && tails.is_narrower_than_extreme()) wide_tail_.emplace(n);
  for (const bool upper : {false, true}) {
    const std::size_t depth = upper ? wilks.upper : wilks.lower;
    if (wilks.reaches && depth > 0 && lambda > 0)
      gaps_[upper ? 1 : 0].emplace(target, tails, EndWindow(target, n, upper), lambda, depth);
  }
}

void Hints::simulate_ahead() const {
  for (const std::optional<WideGap>& gap : gaps_) {
    if (gap) static_cast<void>(gap->threshold());
  }
}

void Hints::add_censored(const CensoredSample& sample, Slack slack, Interval& interval) const {
  const auto detects = sample.detects();
  const bool upper = sample.far_is_upper();
  if (detects.empty()) return;
  if (wide_tail_ && upper && sample.sorted().at(0) >= 0 && interval.upper > sample.max()) {
    // The first detect whose count reaches the middle, or the last. No count is under its depth.
    const std::size_t middle = wide_tail_->middle();
    const auto* inner = &detects[std::min(middle, detects.size()) - 1];
    while (inner > detects.data() && inner[-1].count >= static_cast<double>(middle)) --inner;
    add_note(interval, Note::wide_tail, (*wide_tail_)(sample.max(), inner->value, inner->count));
  }
  const std::optional<WideGap>& gap = gaps_[upper ? 1 : 0];
  if (!gap) return;
  const double limit = sample.sign() * (upper ? interval.upper : interval.lower);
  if (limit >= sample.sign() * sample.order_statistic(upper, gap->wilks_depth())) return;
  add_note(
      interval, Note::second_mode,
      (*gap)([&](std::size_t depth) { return detects[depth - 1].value; },
             sample.bounds().front().detects_above, step_of(upper ? slack.upper : slack.lower)));
}

}  // namespace caltol::detail
