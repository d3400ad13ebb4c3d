// The exact posterior of one quantile.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "caltol/interval.hpp"
#include "posterior/knots.hpp"
#include "posterior/segment.hpp"

namespace caltol::detail {

enum class Built : std::uint8_t { ok, needs_more_knots, prior_conflict, overflow };

// For a whole sample, which never needs more knots.
inline Status to_status(Built built) {
  if (built == Built::ok) return Status::ok;
  return built == Built::prior_conflict ? Status::prior_conflict : Status::overflow;
}

// How far below the mode, in log density, the posterior is cut off. It is log-concave, so the
// share of its mass that is lost is at most exp(-depth).
inline constexpr double trial_depth = 25;  // enough to judge a resample
inline constexpr double limit_depth = 50;  // enough for any limit
inline constexpr double full_depth = 690;  // all that a double can hold

// Inside, positions are t = eta (q - mode). That keeps every figure near 1 whatever the data's
// unit, offset and learning rate. An object can be built again without allocating.
class Piecewise {
 public:
  Built build(const Knots& knots, double tau, double eta, const PriorShape& prior, double depth);

  [[nodiscard]] double eta() const { return eta_; }
  [[nodiscard]] double mode() const { return mode_; }
  [[nodiscard]] Support support() const { return support_; }
  [[nodiscard]] double to_position(double q) const { return (q - mode_) * eta_; }
  [[nodiscard]] double to_value(double t) const { return mode_ + t / eta_; }

  // Segment i lies between edges i and i + 1. The segments' masses add up to 1.
  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }
  [[nodiscard]] const std::vector<Segment>& segments() const { return segments_; }
  [[nodiscard]] std::size_t segment_at(double t) const;

  [[nodiscard]] double density(double t) const;
  [[nodiscard]] double cdf(double t) const;
  [[nodiscard]] double quantile(double probability) const;
  [[nodiscard]] double mean() const;
  [[nodiscard]] double variance() const;

 private:
  Built walk(const Knots& knots, double expected, const PriorShape& prior, double depth,
             double direction);

  double eta_ = 1;
  double mode_ = 0;
  Support support_;
  std::vector<double> edges_;
  std::vector<Segment> segments_;
  std::vector<double> below_;  // the mass on each side of each edge
  std::vector<double> above_;
};

}  // namespace caltol::detail
