#include "posterior/piecewise.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "math/quantile.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {
namespace {

// The t at which a segment's mass from its start is `mass`.
double invert(const Segment& segment, double mass) {
  if (segment.curvature > 0) {
    return find_root([&](double t) { return segment.part(0, t).mass() - mass; }, 0, segment.width);
  }
  const double flat = mass / segment.start;
  if (segment.slope == 0) return std::min(flat, segment.width);
  return std::min(std::log1p(std::max(-1.0, segment.slope * flat)) / segment.slope, segment.width);
}

}  // namespace

// Appends the segments on one side of the mode, each seen looking away from it.
Built Piecewise::walk(const Knots& knots, double expected, const PriorShape& prior, double depth,
                      double direction) {
  const bool up = direction > 0;
  const double precision = 1 / (eta_ * prior.sd);
  const double curvature = precision * precision;
  const double pull = prior.sd == infinity ? 0 : (mode_ - prior.mean) / prior.sd * precision;
  if (!std::isfinite(curvature) || !std::isfinite(pull)) return Built::overflow;
  const double bound = direction * to_position(up ? prior.high : prior.low);
  const std::size_t last_piece = up ? knots.values.size() : 0;
  auto piece = static_cast<std::size_t>((up ? std::ranges::upper_bound(knots.values, mode_)
                                            : std::ranges::lower_bound(knots.values, mode_)) -
                                        knots.values.begin());
  const auto next_piece = [&] { return up ? piece + 1 : piece - 1; };

  double at = 0;
  double fallen = 0;
  double density = 1;
  while (at < bound && fallen < depth) {
    const double count = knots.count_below(piece);
    // Knots that a resample did not draw change no slope.
    while (piece != last_piece && knots.count_below(next_piece()) == count) piece = next_piece();
    if (piece == last_piece && count != (up ? knots.n : 0)) return Built::needs_more_knots;
    const double knot = piece == last_piece
                            ? infinity
                            : direction * to_position(knots.values[up ? piece : piece - 1]);
    const double rate = std::max(0.0, direction * (count - expected + pull) + curvature * at);
    const double allowed = curvature > 0 ? 2 : depth - fallen;
    const double reach =
        curvature > 0 ? 2 * allowed / (rate + std::hypot(rate, precision * std::sqrt(2 * allowed)))
                      : allowed / rate;
    const double stop = std::min(knot, bound);
    const double width = std::min(reach, stop - at);
    if (!std::isfinite(width)) return Built::overflow;
    if (width > 0) {
      fallen = width == reach ? (curvature > 0 ? fallen + allowed : depth)
                              : fallen + width * (rate + curvature * width / 2);
      const double next = std::exp(-fallen);
      segments_.push_back({width, density, next, -rate, curvature});
      density = next;
      at = width == reach ? at + width : stop;
      edges_.push_back(direction * at);
      if (segments_.size() % 65536 == 0) checkpoint();
    } else if (reach == 0) {
      return Built::overflow;
    }
    if (at >= knot) piece = next_piece();
  }
  return Built::ok;
}

Built Piecewise::build(const Knots& knots, double tau, double eta, const PriorShape& prior,
                       double depth) {
  const std::optional<double> mode = posterior_mode(knots, tau, eta, prior);
  if (!mode) return Built::needs_more_knots;
  if (!std::isfinite(*mode) || !std::isfinite(eta)) return Built::overflow;
  mode_ = *mode;
  eta_ = eta;
  support_ = {prior.low, prior.high};
  edges_.clear();
  segments_.clear();
  const double expected = expected_count(knots.n, tau);
  if (const Built built = walk(knots, expected, prior, depth, -1); built != Built::ok) return built;
  std::ranges::reverse(edges_);
  std::ranges::reverse(segments_);
  for (Segment& segment : segments_) segment = segment.mirrored();
  edges_.push_back(0);
  if (const Built built = walk(knots, expected, prior, depth, 1); built != Built::ok) return built;

  const std::size_t count = segments_.size();
  below_.assign(count + 1, 0);
  above_.assign(count + 1, 0);
  for (std::size_t i = 0; i < count; ++i) {
    above_[i] = segments_[i].mass();
    below_[i + 1] = below_[i] + above_[i];
  }
  const double scale = 1 / below_[count];
  if (!(scale > 0 && scale < infinity)) return Built::overflow;
  for (std::size_t i = count; i-- > 0;) {
    above_[i] = above_[i] * scale + above_[i + 1];
    below_[i + 1] *= scale;
    segments_[i].start *= scale;
    segments_[i].end *= scale;
  }
  return Built::ok;
}

std::size_t Piecewise::segment_at(double t) const {
  const auto after = std::upper_bound(edges_.begin() + 1, edges_.end() - 1, t);
  return static_cast<std::size_t>(after - edges_.begin()) - 1;
}

double Piecewise::density(double t) const {
  if (t < edges_.front() || t > edges_.back()) return 0;
  const std::size_t i = segment_at(t);
  return segments_[i].density(t - edges_[i]);
}

double Piecewise::cdf(double t) const {
  if (t <= edges_.front()) return 0;
  if (t >= edges_.back()) return 1;
  const std::size_t i = segment_at(t);
  return std::min(below_[i] + segments_[i].part(0, t - edges_[i]).mass(), 1.0);
}

// Each half is inverted from its own tail, where the probability is small and accurate.
double Piecewise::quantile(double probability) const {
  if (probability <= 0.5) {
    const auto after = std::upper_bound(below_.begin() + 1, below_.end() - 1, probability);
    const auto i = static_cast<std::size_t>(after - below_.begin()) - 1;
    return edges_[i] + invert(segments_[i], probability - below_[i]);
  }
  const double tail = 1 - probability;
  const auto after = std::lower_bound(above_.begin() + 1, above_.end() - 1, tail, std::greater<>());
  const auto i = static_cast<std::size_t>(after - above_.begin());
  return edges_[i] - invert(segments_[i - 1].mirrored(), tail - above_[i]);
}

double Piecewise::mean() const {
  double sum = 0;
  for (std::size_t i = 0; i < segments_.size(); ++i) {
    sum += edges_[i] * (below_[i + 1] - below_[i]) + segments_[i].moment();
  }
  return sum;
}

double Piecewise::variance() const {
  const double centre = mean();
  const double span = edges_.back() - edges_.front();
  double sum = 0;
  for (std::size_t i = 0; i < segments_.size(); ++i) {
    if (i % 16384 == 16383) checkpoint();
    const auto square = [&](double t) {
      const double distance = (edges_[i] + t - centre) / span;
      return distance * distance * segments_[i].density(t);
    };
    sum += integrate(square, 0, segments_[i].width, 1e-17, 6);
  }
  return sum * span * span;
}

}  // namespace caltol::detail
