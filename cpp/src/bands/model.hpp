// All that a fitted band knows, and its limits at a point.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <vector>

#include "bands/basis.hpp"
#include "bands/edge.hpp"
#include "caltol/band.hpp"

namespace caltol::detail {

struct BandModel {
  [[nodiscard]] std::size_t covariates() const { return lows.size(); }
  [[nodiscard]] double scaled(std::size_t covariate, double x) const {
    return (x / 2 - lows[covariate] / 2) / (highs[covariate] / 4 - lows[covariate] / 4) - 1;
  }
  [[nodiscard]] bool is_sound() const;

  std::size_t n = 0;
  std::size_t notes = 0;
  double content = 0;
  double confidence = 0;
  bool has_lower = false;
  bool has_upper = false;
  bool is_normal = false;
  bool on_logs = false;
  std::vector<double> lows;  // of the covariates
  std::vector<double> highs;
  double origin = 0;  // the surface is of (y - origin) / unit, or the same of log y
  double unit = 1;
  double step = 0;
  Basis trend_basis;
  Basis spread_basis;
  TrendAndSpread surface;
  // For a Gibbs band:
  std::array<Edge, 2> edges;
  double factor = 0;
  double score = 0;
  Matrix local;  // for a spline, a row for each of some scaled x: that, and the two edges' limits

  template <class Self, class Visitor>
  static void visit(Self& self, Visitor& visitor) {
    visitor(self.n, self.notes, self.content, self.confidence, self.has_lower, self.has_upper,
            self.is_normal, self.on_logs, self.lows, self.highs, self.origin, self.unit, self.step,
            self.trend_basis, self.spread_basis, self.surface, self.edges[0], self.edges[1],
            self.factor, self.score, self.local);
  }
};

// What one thread reuses. It keeps a reference to the model.
class BandEvaluator {
 public:
  explicit BandEvaluator(const BandModel& model);

  // At scaled covariates.
  Band::Limits at_scaled(std::span<const double> point);

  Band::Limits operator()(const Rows& x, std::size_t row);

 private:
  using Nodes = std::array<double, 10>;

  [[nodiscard]] double local_limit(std::size_t end, double x) const;
  double normal_factor(double leverage);

  const BandModel& model_;
  std::vector<double> point_;
  std::vector<double> for_trend_;
  std::vector<double> for_spread_;
  std::vector<double> work_;
  std::map<int, Nodes> factors_;
};

}  // namespace caltol::detail
