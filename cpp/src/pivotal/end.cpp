#include "pivotal/end.hpp"

#include <algorithm>
#include <cmath>

#include "math/normal.hpp"
#include "math/quantile.hpp"

namespace caltol::detail {
namespace {

// The triangle's half-width, in standard deviations of the count beyond the quantile. Narrower is
// closer to an order statistic, so safer on mixtures, but lets the limit waver as the request
// moves.
constexpr double window_reach = 1.8;

// Near the extreme the triangle stops moving, and spans gaps 1 to 8 with its peak at gap 2. A peak
// further in shortens limits on heavy tails, and lengthens them on light ones.
constexpr double least_peak = 2;
constexpr double least_inner_foot = 9;

// That lopsided window is for limits near or beyond the extreme. As more values are expected
// beyond the quantile, its foot draws back to that of the balanced triangle.
double lopsided_foot(double expected) {
  return least_inner_foot - 1.5 * std::max(0.0, expected - 2.5);
}

// Below this normal score the expansions that use it no longer hold.
double score(double probability) { return std::max(0.6, normal_quantile(probability)); }

double deviation(double share) { return std::sqrt(share * (1 - share)); }

}  // namespace

double end_level(const Target& target) {
  return target.two_sided() ? std::sqrt(target.confidence) : target.confidence;
}

double asymptotic_lambda(const Target& target) {
  if (!target.two_sided() || target.coverage == Coverage::quantile) return 1;
  const double ratio = score(end_level(target)) *
                       (deviation(target.below) + deviation(target.above)) /
                       (score(target.confidence) * deviation(target.content));
  return ratio * ratio;
}

// Suppose that the gaps grow steadily with depth. To first order, the posterior's z-score limit
// then keeps its depth if the scale is read (2/3)(z - 1/z) posterior standard deviations outward
// of the mode. Putting the peak there makes the coverage nearly the same on every smooth shape.
EndWindow::EndWindow(const Target& target, std::size_t size, bool is_upper, std::size_t seen)
    : upper(is_upper), n(size), level(end_level(target)) {
  const double tail = upper ? target.above : target.below;
  const auto count = static_cast<double>(n);
  const double sd = std::sqrt(count) * deviation(tail);
  const double z = score(level);
  expected = expected_count(count, tail);
  spread = sd / std::sqrt(asymptotic_lambda(target));
  peak_ = std::min(std::max(least_peak, expected - 2.0 / 3 * (z - 1 / z) * spread), count - 1);
  const double reach = std::max(window_reach * sd, least_peak);
  outer_foot_ = std::max(0.0, peak_ - reach);
  inner_foot_ = std::max(lopsided_foot(expected), peak_ + reach);
  first_gap = static_cast<std::size_t>(outer_foot_) + 1;
  last_gap = std::min(n, static_cast<std::size_t>(std::ceil(inner_foot_))) - 1;
  is_cut = seen < last_gap;
  last_gap = std::min(last_gap, seen);
  shares_.reserve(last_gap + 2 - std::min(last_gap + 1, first_gap));
  shares_.push_back(0);
  for (std::size_t gap = first_gap; gap <= last_gap; ++gap) {
    shares_.push_back(shares_.back() + weight(static_cast<double>(gap)));
  }
  for (double& share : shares_) share /= shares_.back();
}

double EndWindow::weight(double depth) const {
  return std::max(0.0, std::min((depth - outer_foot_) / (peak_ - outer_foot_),
                                (inner_foot_ - depth) / (inner_foot_ - peak_)));
}

void EndKnots::reserve(std::size_t knots) {
  for (std::vector<double>* own : {&rates_, &inverse_rates_, &weights_}) own->reserve(knots + 1);
}

void EndKnots::assign(const EndWindow& window, Depths depths, std::size_t step) {
  first = depths.first;
  count = depths.count;
  stride = step;
  const auto n = static_cast<double>(window.n);
  const auto gaps = static_cast<double>(stride);
  const auto middle_gap = [&](std::size_t piece) { return depth(piece) + (gaps - 1) / 2; };
  geometry_.knots = count;
  const double first_rate = middle_gap(0) - window.expected;
  rates_.resize(count + 1);
  inverse_rates_.resize(count + 1);
  // A flat piece is given a tiny rate, for which its mass comes out as its width.
  for (std::size_t row = 0; row <= count; ++row)
    rates_[row] = std::max(std::abs(first_rate + (static_cast<double>(row) - 1) * gaps), 1e-30);
  std::ranges::transform(rates_, inverse_rates_.begin(), [](double rate) { return 1 / rate; });
  if (window.is_cut) {  // every other value is at the last knot
    rates_.back() = n - window.expected;
    inverse_rates_.back() = 1 / rates_.back();
  }
  geometry_.mode =
      std::min(count - 1, static_cast<std::size_t>(std::max(0.0, std::ceil(-first_rate / gaps))));
  geometry_.first_weight = (window.first_gap - first) / stride;
  const std::size_t last = std::min(count - 2, (window.last_gap - first) / stride);
  double total = 0;
  weights_.clear();
  weights_.reserve(last + 1 - std::min(last + 1, geometry_.first_weight));
  for (std::size_t piece = geometry_.first_weight; piece <= last; ++piece) {
    const double j = middle_gap(piece);
    total += window.weight(j) * gaps;
    weights_.push_back(window.weight(j) * j * (n - j) / n);
  }
  for (double& weight : weights_) weight /= total;
  geometry_.weight_count = weights_.size();
}

EndGeometry EndKnots::geometry() const {
  EndGeometry complete = geometry_;
  complete.rates = rates_.data();
  complete.inverse_rates = inverse_rates_.data();
  complete.weights = weights_.data();
  return complete;
}

}  // namespace caltol::detail
