// Fits a region. docs/regions.md has the method.
#include "regions/region.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "caltol/errors.hpp"
#include "math/roots.hpp"
#include "regions/ellipsoid_factor.hpp"
#include "regions/shapes.hpp"
#include "sample/family_check.hpp"
#include "sample/float32.hpp"
#include "sample/rounding.hpp"
#include "tabular/plain_limits.hpp"
#include "tabular/rows.hpp"

namespace caltol {
namespace detail {
namespace {

std::vector<Side> sides_of(const Rows& x, const Request& request, const RegionOptions& options) {
  check_count("the number of columns of x", x.columns, 1,
              options.shape == RegionShape::box ? 1e5 : 200);
  std::vector<Side> sides = options.sides;
  if (sides.empty()) sides.assign(x.columns, request.side);
  if (sides.size() != x.columns)
    refuse("side", "be one side, or one for each of the " + std::to_string(x.columns) + " columns",
           std::to_string(sides.size()));
  require(options.shape == RegionShape::box ||
              std::ranges::count(sides, Side::two_sided) == std::ssize(sides),
          "an ellipsoid has no open side: side must be two-sided, or the shape a box");
  return sides;
}

// Empty if no column has one.
std::vector<Support> supports_of(const Rows& x, const Request& request,
                                 const RegionOptions& options) {
  std::vector<Support> supports = options.supports;
  if (supports.empty()) supports.assign(x.columns, request.support);
  require(supports.size() == x.columns, "support must be one range, or one for each column");
  const auto is_open = [](Support own) { return own.low == -infinity && own.high == infinity; };
  if (std::ranges::all_of(supports, is_open)) return {};
  require(options.shape == RegionShape::box,
          "an ellipsoid has no form for a support; a box has, or take the logarithms");
  for (std::size_t j = 0; j < x.columns; ++j) {
    checkpoint();
    const Target checked({.support = supports[j], .transform = request.transform});
    const std::string name = column_name(x, j);
    for (std::size_t row = 0; row < x.count; ++row)
      check_in_support(x(row, j), checked.support, name);
  }
  return supports;
}

// The margin that is added to the radius, so that a row at that distance is inside.
double margin_at(double radius) { return 1e-9 * (1 + std::abs(radius)); }

class RegionFit {
 public:
  RegionFit(const Rows& x, const Request& request, const Method& method,
            const RegionOptions& options)
      : x_(x),
        request_(request),
        target_({request.content, request.confidence, Side::upper}),
        is_box_(options.shape == RegionShape::box),
        is_wilks_(std::holds_alternative<Wilks>(method)),
        is_normal_(std::holds_alternative<NormalTheory>(method)),
        tails_(tails_for(method)),
        sides_(sides_of(x, request, options)),
        rows_(x, request.nan_policy, request.transform == Transform::log) {
    model_.n = rows_.size();
    model_.on_logs = request.transform == Transform::log;
    for (const Support support : supports_of(x, request, options)) {
      model_.floors.push_back(support.low);
      model_.ceilings.push_back(support.high);
    }
  }

  RegionModel operator()() {
    check_size();
    check_spread();
    find_floors();
    Matrix scatter = is_box_ ? Matrix() : scatter_of(rows_);
    Matrix root = scatter;
    if (const std::size_t last = cholesky(root, 1e-6); last < root.columns())
      refuse_collinear(x_, root, last, 0);
    std::optional<RegionRows> drawn;
    if (is_wilks_) drawn.emplace(rows_.split(fitted_rows(), request_.seed));
    const RegionRows& fitted = drawn ? *drawn : rows_;
    if (is_box_) {
      finish(BoxDistance(fitted, floors_, sides_));
    } else {
      finish(EllipsoidDistance(is_wilks_ ? scatter_of(fitted) : std::move(scatter), fitted.size(),
                               floors_));
    }
    return std::move(model_);
  }

 private:
  [[nodiscard]] Family tails_for(const Method& method) const {
    check_plain_request(request_, "region");
    check_unmarked(x_, "region");
    if (const auto* gibbs = std::get_if<Gibbs>(&method))
      return pivotal_tails(*gibbs, target_, "region");
    const auto* normal = std::get_if<NormalTheory>(&method);
    require(is_wilks_ ? std::get<Wilks>(method).strict
                      : normal != nullptr && !normal->logarithmic && !normal->factor,
            "method must be gibbs, a strict wilks, or normal for a region; for a lognormal one, "
            "add the log transform");
    require(!is_normal_ || !is_box_,
            "normal theory gives an ellipsoid only: set shape to ellipsoid, or use gibbs or wilks");
    if (is_normal_)
      check_range("confidence, for a normal ellipsoid,", target_.confidence, 1e-4, 0.9999);
    return Family(Pivotal{});
  }

  [[nodiscard]] std::size_t least_for_shape() const {
    return is_box_ ? 4 : x_.columns + (is_normal_ ? 2 : 3);
  }

  void check_size() const {
    const std::size_t least = least_for_shape() + (is_wilks_ ? wilks_size(target_) : 0);
    if (model_.n >= least) return;
    throw SampleTooSmallError("x has " + std::to_string(model_.n) +
                                  " complete rows, and this region needs at least " +
                                  std::to_string(least),
                              least);
  }

  void check_spread() const {
    bool has_spread = false;
    for (std::size_t j = 0; j < x_.columns; ++j) {
      if (rows_.unit[j] > 1e-300) {
        has_spread = true;
      } else if (!rows_.is_constant(j)) {
        throw std::invalid_argument(column_name(x_, j) + " varies too little; rescale it");
      } else if (!is_box_) {
        throw std::invalid_argument(column_name(x_, j) +
                                    " is constant, and an ellipsoid needs spread in every column; "
                                    "leave the column out, or set shape to box");
      }
    }
    require(has_spread, "every column of x is constant, and a region needs spread in one");
  }

  // Enough to know the shape, since the rest decide the confidence.
  [[nodiscard]] std::size_t fitted_rows() const {
    // Wilks's confidence is exact for any split. With fewer rows the shape is rough, and with more
    // the radius is; either makes the region larger.
    constexpr std::size_t rows_for_each_column = 20;
    constexpr std::size_t and_one_row_in = 50;
    const std::size_t wanted =
        std::min(model_.n / 3, rows_for_each_column * x_.columns + model_.n / and_one_row_in);
    return std::clamp(wanted, least_for_shape(), model_.n - wilks_size(target_));
  }

  // Normal theory stays exact.
  void find_floors() {
    floors_.assign(x_.columns, 0);
    for (std::size_t j = 0; j < x_.columns && !is_normal_; ++j) {
      if (rows_.is_constant(j)) continue;
      const double step = recorded_step(rows_.spaced_values(j, most_for_step / 4)) / rows_.unit[j] /
                          (model_.on_logs ? std::exp(rows_.centre[j]) : 1);
      floors_[j] = step * step / 12;
    }
  }

  template <class Distance>
  void finish(const Distance& distance) {
    std::vector<double> distances(rows_.size());
    rows_.for_blocks(0, [&](Matrix& block, std::size_t first, std::span<double> /*sums*/) {
      distance.measure(block, !is_wilks_ && !is_normal_,
                       std::span(distances).subspan(first, block.rows()));
    });
    const double radius = is_wilks_    ? by_rank(distances)
                          : is_normal_ ? by_theory(distances)
                                       : by_posterior(distances);
    note(RegionNote::extrapolated, radius > std::ranges::max(distances));
    model_.radius = radius + margin_at(radius);
    model_.centre = rows_.centre;
    model_.unit = rows_.unit;
    distance.set_limits(model_);
    for (std::size_t j = 0; j < x_.columns; ++j) {
      note(RegionNote::constant_column, rows_.is_constant(j));
      model_.lower[j] = in_unit(model_.lower[j], j, -1);
      model_.upper[j] = in_unit(model_.upper[j], j, 1);
    }
  }

  // From a standardised limit to the column's own unit. `sign` is -1 for a lower limit.
  double in_unit(double limit, std::size_t j, double sign) {
    if (std::isinf(limit)) return limit;
    // A constant shows nothing of a tail, so only the count of rows can rule out other values.
    if (rows_.is_constant(j))
      return model_.n >= wilks_size(target_) ? rows_.first_value(j) : sign * infinity;
    limit = model_.centre[j] + model_.unit[j] * limit;
    limit = model_.on_logs ? std::exp(limit) : limit;
    require(std::isfinite(limit), "the region overflows double precision; rescale x");
    const double clipped = std::clamp(limit, model_.support(j).low, model_.support(j).high);
    note(RegionNote::clipped, clipped != limit);
    return clipped;
  }

  double by_rank(std::vector<double>& distances) {
    const WilksRanks ranks = wilks_ranks(target_, distances.size());
    model_.achieved_confidence = ranks.confidence;
    OrderedSample sample;
    require(
        sample.assign({distances.data(), distances.size(), 1}, distances.size()),
        "a column of x is constant in the rows that were drawn for the shape; give another seed");
    return from_end(sample, true, ranks.upper);
  }

  double by_theory(std::span<const double> distances) {
    const double radius = std::sqrt(ellipsoid_factor(target_, model_.n, x_.columns));
    for (std::size_t j = 0; j < x_.columns; ++j) {
      const FamilyCheck check =
          check_family(model_.on_logs ? Distribution::lognormal : Distribution::normal,
                       rows_.spaced_values(j, 2000));
      note(RegionNote::not_normal, check.pvalue * static_cast<double>(x_.columns) < check_level);
    }
    OrderedSample sample;
    sample.assign({distances.data(), distances.size(), 1}, distances.size());
    Interval interval{.lower = -1, .upper = radius};
    ContradictionTest(target_, model_.n).apply(sample, {}, interval);
    note(RegionNote::contradicted, interval.has(Note::contradicted));
    return radius;
  }

  double by_posterior(std::vector<double>& distances) {
    const PlanPointer plan = pivotal_plan(tails_, target_, model_.n);
    PlainLimits limits(*plan);
    Interval limit = limits(distances);
    if (limit.status == Status::tied || limit.status == Status::constant) {
      // Too few rows for Wilks, and coarse values. Each moves out by a share of a rounding step.
      std::ranges::sort(distances);
      const double step = std::sqrt(12 * std::ranges::max(floors_));
      for (std::size_t i = 0; i < distances.size(); ++i)
        distances[i] += step * static_cast<double>(i + 1) / static_cast<double>(distances.size());
      limit = limits(distances);
    }
    if (limit.status != Status::ok)
      throw std::invalid_argument("the distances among the rows of x cannot be fitted: " +
                                  std::string(explain(limit.status)));
    note(RegionNote::deep_extrapolation, limit.has(Note::deep_extrapolation));
    note(RegionNote::second_mode, limit.has(Note::second_mode));
    return limit.upper;
  }

  void note(RegionNote doubt, bool applies) {
    model_.notes |= applies ? static_cast<std::size_t>(doubt) : 0;
  }

  const Rows& x_;
  const Request& request_;
  Target target_;  // of the distances
  bool is_box_;
  bool is_wilks_;
  bool is_normal_;
  Family tails_;
  std::vector<Side> sides_;
  RegionRows rows_;
  std::vector<double> floors_;
  RegionModel model_;
};

}  // namespace

Region region_of(const Rows& x, const std::vector<bool>& float32_columns, const Request& request,
                 const Method& method, const RegionOptions& options, const Controls& controls) {
  const Call call(controls);
  RegionModel model = RegionFit(x, request, method, options)();
  for (std::size_t j = 0; j < std::min(x.columns, float32_columns.size()); ++j) {
    if (!float32_columns[j]) continue;
    for (const double sign : {-1, 1}) {
      double& limit = sign < 0 ? model.lower[j] : model.upper[j];
      // The margin is in units of the column's spread; under logarithms, it is relative.
      const double size = model.unit[j] * (model.on_logs ? std::abs(limit) : 1);
      limit = holding_float32(limit, sign, 2 * margin_at(model.radius) * size);
    }
  }
  return Region(std::make_shared<const RegionModel>(std::move(model)));
}

}  // namespace detail

Region tolerance_region(const Rows& x, const Request& request, const Method& method,
                        const RegionOptions& options, const Controls& controls) {
  return detail::region_of(x, {}, request, method, options, controls);
}

}  // namespace caltol
