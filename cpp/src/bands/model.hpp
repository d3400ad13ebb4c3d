// All that a fitted band knows, and its limits at a point.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <vector>

#include "bands/basis.hpp"
#include "bands/edge.hpp"
#include "bands/lot_model.hpp"
#include "caltol/band.hpp"

namespace caltol::detail {

struct BandModel {
  [[nodiscard]] std::size_t covariates() const { return starts.size(); }
  [[nodiscard]] double scaled(std::size_t covariate, double x) const {
    return (x / 2 - starts[covariate] / 2) / (ends[covariate] / 4 - starts[covariate] / 4) - 1;
  }
  [[nodiscard]] bool is_hidden(std::size_t end) const { return std::isinf(edges[end].limit); }
  // Whether the trend's last coefficient is that multiple: see TrendAndSpread.
  [[nodiscard]] bool has_multiple_of_spread() const {
    return surface.trend.size() > trend_basis.size();
  }
  [[nodiscard]] bool is_sound() const;
  void note(BandNote remark, bool applies) {
    notes |= applies ? static_cast<std::size_t>(remark) : 0;
  }

  std::size_t n = 0;
  std::size_t notes = 0;
  double content = 0;
  double confidence = 0;
  bool has_lower = false;
  bool has_upper = false;
  bool is_normal = false;
  bool on_logs = false;
  // Each covariate's extremes, which scale to -1 and 1. Either may be the greater: see BandData.
  std::vector<double> starts;
  std::vector<double> ends;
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
  // See local_limits. A place is the scaled x or, with several covariates, the log spread.
  Matrix local;
  Support support;
  std::size_t n_censored = 0;
  // For a censored normal band: the multiples of the spread at its low bound, median and high
  // bound.
  std::vector<double> spread_bounds;
  LotModel lots;  // unless it is empty, it stands in place of the surface

  template <class Self, class Visitor>
  static void visit(Self& self, Visitor& visitor) {
    visitor(self.n, self.notes, self.content, self.confidence, self.has_lower, self.has_upper,
            self.is_normal, self.on_logs, self.starts, self.ends, self.origin, self.unit, self.step,
            self.trend_basis, self.spread_basis, self.surface, self.edges[0], self.edges[1],
            self.factor, self.score, self.local);
    if (visitor.version() > 1)
      visitor(self.support.low, self.support.high, self.n_censored, self.spread_bounds, self.lots);
  }
};

// What one thread reuses. It keeps a reference to the model.
class BandEvaluator {
 public:
  explicit BandEvaluator(const BandModel& model);

  // At scaled covariates.
  Band::Limits at_scaled(std::span<const double> point);

  Band::Limits at_row(const Matrix& scaled, std::size_t row);

  // At covariates in their own units.
  Band::Limits operator()(const Rows& x, std::size_t row);

 private:
  using Nodes = std::array<double, 10>;

  Band::Limits on_surface(std::span<const double> point);
  double normal_factor(double leverage);

  const BandModel& model_;
  std::vector<double> point_;
  std::vector<double> for_trend_;
  std::vector<double> for_spread_;
  std::vector<double> work_;
  std::map<int, Nodes> factors_;
  std::optional<LotEvaluator> lots_;
};

}  // namespace caltol::detail
