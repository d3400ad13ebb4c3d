// ICH Q1E, appendix B: analysis of covariance, and the confidence limit of each lot's mean.
#include "caltol/shelf_life.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "bands/checks.hpp"
#include "bands/data.hpp"
#include "bands/extrapolation.hpp"
#include "bands/lot_lines.hpp"
#include "caltol/errors.hpp"
#include "math/student.hpp"
#include "runtime/specification.hpp"
#include "tabular/rows.hpp"

namespace caltol {
namespace detail {
namespace {

constexpr double not_tested = Interval::none;

// What a model leaves of the values.
struct Leftover {
  // Of the test that this model is as good as a larger one.
  [[nodiscard]] double pvalue_against(const Leftover& larger) const {
    const double extra = freedom - larger.freedom;
    const double ratio = (squares - larger.squares) / extra / (larger.squares / larger.freedom);
    return fisher_tail(ratio, extra, larger.freedom);
  }

  double squares;
  double freedom;
};

// A fitted mean, and what its error comes from.
struct MeanLine {
  Line line;
  LotSpan span;  // of the values behind it; for parallel lines, `squares` is that of all lots
  Leftover leftover;
};

// The times are the user's, and the values are on the scale of `BandData::response`.
class Study {
 public:
  Study(const Rows& x, std::span<const double> y, const ShelfLifeRequest& request)
      : request_(request), data_(x, y, request.nan_policy, 3, scale_) {
    for (const std::size_t row : data_.rows) times_.push_back(x(row, 0));
    start_ = std::ranges::min(times_);
    end_ = std::ranges::max(times_);
    if (start_ < 0) refuse("x", "be times in storage, from 0", show(start_));
    if (data_.lots.empty()) data_.lots.assign(times_.size(), 0);
    if (data_.lot_numbers.empty()) data_.lot_numbers.push_back(0);
  }

  ShelfLife operator()() {
    ShelfLife life{0, Pooling::pooled, 0, not_tested, not_tested, not_tested, {}};
    const LotLines by_lot(times_, data_.lots);
    const std::vector<MeanLine> means = test_and_pool(by_lot, life);
    life.curvature_pvalue = test_curvature(by_lot);
    for (std::size_t lot = 0; lot < means.size(); ++lot) {
      if (lot % 1024 == 1023) checkpoint();
      life.lines.push_back(in_users_unit(means[lot]));
      life.lines.back().lot = data_.lot_numbers[lot];
      life.lines.back().n = static_cast<std::size_t>(by_lot.spans()[lot].count);
      life.lines.back().last = by_lot.spans()[lot].high;
    }
    // Among equal times, it is the lot that lies furthest out.
    const auto worst = std::ranges::min_element(life.lines, {}, [&](const LotLine& line) {
      const double when = line.time == 0 ? start_ : line.last;
      return std::pair(line.time, -std::max(past(line, -1, when), past(line, 1, when)));
    });
    life.worst = static_cast<std::size_t>(worst - life.lines.begin());
    life.time = worst->time;
    life.first = start_;
    life.covered = period_covered(by_lot, life.model);
    cap_extrapolation(life, request_.storage, request_.time_unit);
    return life;
  }

 private:
  // It does not depend on which lot sets the time, or worse results for one could raise the cap.
  [[nodiscard]] double period_covered(const LotLines& by_lot, Pooling model) const {
    double covered = end_;
    for (const LotSpan& span : by_lot.spans()) {
      if (model != Pooling::pooled && span.has_slope()) covered = std::min(covered, span.high);
    }
    return covered;
  }

  // Each lot's line, by itself.
  [[nodiscard]] std::vector<MeanLine> alone(const LotLines& lines,
                                            std::span<const std::uint32_t> lots) const {
    std::vector<double> residuals = data_.response;
    std::vector<MeanLine> means;
    for (const Line& line : lines.take_out(residuals)) {
      const LotSpan& span = lines.spans()[means.size()];
      means.push_back({line, span, {0, span.count - (span.has_slope() ? 2 : 1)}});
    }
    for (std::size_t row = 0; row < lots.size(); ++row)
      means[lots[row]].leftover.squares += residuals[row] * residuals[row];
    return means;
  }

  // The same lines made parallel.
  static std::vector<MeanLine> parallel(std::vector<MeanLine> means, Leftover leftover) {
    double squares = 0;
    double products = 0;
    for (const MeanLine& mean : means) {
      squares += mean.span.squares;
      products += mean.span.squares * mean.line.slope;
    }
    const double slope = products / squares;
    leftover.freedom -= 1;
    for (const MeanLine& mean : means) {
      leftover.squares += mean.span.squares * std::pow(mean.line.slope - slope, 2);
      leftover.freedom += mean.span.has_slope() ? 1 : 0;
    }
    for (MeanLine& mean : means) {
      mean.line.slope = slope;
      mean.span.squares = squares;
      mean.leftover = leftover;
    }
    return means;
  }

  // Tests equal slopes and then equal levels, and sets the model and the p-values.
  std::vector<MeanLine> test_and_pool(const LotLines& by_lot, ShelfLife& life) const {
    const std::vector<std::uint32_t> one_lot(times_.size());
    const MeanLine pooled = alone(LotLines(times_, one_lot), one_lot)[0];
    std::vector<MeanLine> separate = alone(by_lot, data_.lots);
    Leftover within{0, static_cast<double>(by_lot.freedom())};
    for (const MeanLine& mean : separate) within.squares += mean.leftover.squares;
    if (separate.size() > 1 && (by_lot.with_slope() < 2 || within.freedom < 1)) {
      throw std::invalid_argument(
          "lots cannot be tested for equal slopes: that needs 2 lots that were each seen at more "
          "than one x, and more values than their lines have coefficients");
    }
    check_not_perfect(scale_, std::sqrt(within.squares / within.freedom));
    if (separate.size() == 1) return separate;

    std::vector<MeanLine> common = parallel(separate, within);
    life.slope_pvalue = common[0].leftover.pvalue_against(within);
    if (life.slope_pvalue < request_.poolability) {
      life.model = Pooling::separate;
      for (MeanLine& mean : separate) {
        if (request_.variance == LotVariance::pooled) mean.leftover = within;
      }
      check_each_has_line(separate);
      return separate;
    }
    life.intercept_pvalue = pooled.leftover.pvalue_against(common[0].leftover);
    if (life.intercept_pvalue < request_.poolability) {
      life.model = Pooling::common_slope;
    } else {
      std::ranges::fill(common, pooled);
    }
    return common;
  }

  [[nodiscard]] double test_curvature(const LotLines& by_lot) const {
    std::vector<double> residuals = data_.response;
    std::vector<double> squares(times_.size());
    std::ranges::transform(data_.points[0], squares.begin(), [](double x) { return x * x; });
    by_lot.take_out(residuals);
    by_lot.take_out(squares);
    const Leftover straight{dot(residuals, residuals), static_cast<double>(by_lot.freedom())};
    if (straight.freedom < 2 || dot(squares, squares) < 1e-12) return not_tested;
    add_scaled(residuals, -dot(squares, residuals) / dot(squares, squares), squares);
    return straight.pvalue_against({dot(residuals, residuals), straight.freedom - 1});
  }

  void check_each_has_line(const std::vector<MeanLine>& means) const {
    for (std::size_t lot = 0; lot < means.size(); ++lot) {
      const bool has_slope = means[lot].span.has_slope();
      if (has_slope && means[lot].leftover.freedom >= 1) continue;
      const std::uint32_t number = data_.lot_numbers[lot];
      const std::string name = number < request_.lot_names.size()
                                   ? "'" + request_.lot_names[number] + "'"
                                   : std::to_string(number);
      if (has_slope) {
        throw SampleTooSmallError(
            "the lots' slopes differ, and a separate variance needs 3 values of each lot; lot " +
                name + " has fewer, so use the pooled variance, which is Q1E's",
            3);
      }
      throw SampleTooSmallError(
          "the lots' slopes differ, so each has its own line, which needs 2 times or more; lot " +
              name + " has fewer, so no time can be given until it is measured again",
          request_.variance == LotVariance::pooled ? 2 : 3);
    }
  }

  [[nodiscard]] LotLine in_users_unit(const MeanLine& mean) {
    const bool two_sided = std::isfinite(bound_at(-1)) && std::isfinite(bound_at(1));
    const double level = two_sided ? (1 + request_.confidence) / 2 : request_.confidence;
    const auto [student, is_new] = student_by_freedom_.try_emplace(mean.leftover.freedom);
    if (is_new) student->second = student_quantile(mean.leftover.freedom, level);
    const double error =
        scale_.unit * student->second * std::sqrt(mean.leftover.squares / mean.leftover.freedom);
    LotLine line{};
    line.slope = scale_.unit * mean.line.slope;
    line.centre = mean.span.centre;
    line.intercept = scale_.origin + scale_.unit * mean.line.level - line.slope * line.centre;
    line.margin = error / std::sqrt(mean.span.count);
    line.slope_margin = error / std::sqrt(mean.span.squares);
    line.time = std::min(time_to(line, -1), time_to(line, 1));
    return line;
  }

  // The specification's low bound for a sign of -1, and its high one for 1, on the lines' scale.
  [[nodiscard]] double bound_at(double sign) const {
    const double bound = sign < 0 ? request_.low : request_.high;
    if (!scale_.on_logs) return bound;
    return bound > 0 ? std::log(bound) : -infinity;
  }

  // How far that side's confidence limit lies past that bound.
  [[nodiscard]] double past(const LotLine& line, double sign, double time) const {
    return sign * (line.intercept + line.slope * time - bound_at(sign)) +
           std::hypot(line.margin, line.slope_margin * (time - line.centre));
  }

  // That is convex in time, so a limit that is inside meets its bound at most once.
  [[nodiscard]] double time_to(const LotLine& line, double sign) const {
    if (past(line, sign, start_) > 0) return 0;
    if (std::isinf(bound_at(sign)) || sign * line.slope + line.slope_margin <= 0) return infinity;
    double outside = end_;
    while (past(line, sign, outside) < 0) outside *= 2;
    return find_root([&](double time) { return past(line, sign, time); }, start_, outside);
  }

  static BandModel scale_for(const ShelfLifeRequest& request) {
    BandModel scale;
    scale.is_normal = true;
    scale.on_logs = request.transform == Transform::log;
    return scale;
  }

  const ShelfLifeRequest& request_;
  BandModel scale_ = scale_for(request_);
  BandData data_;
  std::vector<double> times_;
  double start_ = 0;
  double end_ = 0;
  std::map<double, double> student_by_freedom_;
};

}  // namespace
}  // namespace detail

ShelfLife shelf_life(const Rows& x, std::span<const double> y, const ShelfLifeRequest& request,
                     const Controls& controls) {
  using namespace detail;
  Specification{request.low, request.high}.check();
  const double floor = request.transform == Transform::log ? 0 : -infinity;
  require(request.low > floor || std::isfinite(request.high),
          "a shelf life needs a specification: give low, high or both");
  require(request.high > floor, "high must be positive for the log transform");
  check_range("confidence", request.confidence, 0.5, 1 - 1e-9);
  check_range("poolability", request.poolability, 0, 1);
  require(request.nan_policy != NanPolicy::propagate, "nan_policy must be raise or omit");
  require(x.columns == 1, "x must be one column, of times in storage");
  require(!marks_of(x).censoring,
          "a shelf life has no form for censored values; a tolerance band has");
  const Call call(controls);
  return Study(x, y, request)();
}

}  // namespace caltol
