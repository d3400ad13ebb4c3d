#include "regions/shapes.hpp"

#include <algorithm>
#include <cmath>

#include "math/roots.hpp"
#include "runtime/checks.hpp"

namespace caltol::detail {
namespace {

// A side's mean square is drawn toward the whole column's, by this many values' worth.
constexpr double pooled_values = 2;

// What a left-out row adds to the squares on its side, as a multiple of reach / n: 2, less the part
// that goes to the values which cross the mean. Chosen on benchmarks/regions.py. A larger one makes
// boxes on few rows too small, and a smaller one too large.
constexpr double left_out_gain = 0.7;

}  // namespace

BoxDistance::BoxDistance(const RegionRows& rows, std::span<const double> floors,
                         std::span<const Side> sides)
    : n_(static_cast<double>(rows.size())) {
  // A value at the mean counts half to each side, so that no rounding error decides which.
  const std::vector<double> sums = rows.for_blocks(
      4 * rows.columns(), [](Matrix& block, std::size_t /*first*/, std::span<double> to) {
        for (std::size_t j = 0; j < block.columns(); ++j) {
          double signed_squares = 0;
          double signs = 0;
          double sizes = 0;
          for (const double value : block[j]) {
            signed_squares += value * std::abs(value);
            sizes += std::abs(value);
            signs += static_cast<double>(static_cast<int>(value > 1e-6) -
                                         static_cast<int>(value < -1e-6));
          }
          to[4 * j] += dot(block[j], block[j]);
          to[4 * j + 1] += signed_squares;
          to[4 * j + 2] += signs;
          to[4 * j + 3] += sizes;
        }
      });
  for (std::size_t j = 0; j < rows.columns(); ++j) {
    const auto half = [&](double sign) {
      return Half{(sums[4 * j] + sign * sums[4 * j + 1]) / 2, (n_ + sign * sums[4 * j + 2]) / 2};
    };
    columns_.push_back(
        {half(-1), half(1), sums[4 * j + 3] / 2, floors[j], sides[j], rows.is_constant(j)});
  }
}

double BoxDistance::scale(const Column& column, bool upper) const {
  const Half& half = upper ? column.above : column.below;
  const double variance = (column.below.squares + column.above.squares) / (n_ - 1);
  return std::sqrt((half.squares + pooled_values * variance) / (half.count + pooled_values) +
                   column.floor);
}

// Without a row, its side and the whole lose its square, and the mean moves away from it. That adds
// to the other squares on its side, though over half of that gain, 2 reach / n, goes to the values
// that cross over. Distances are kept as signed squares until the end.
void BoxDistance::measure(Matrix& block, bool left_out, std::span<double> distances) const {
  std::ranges::fill(distances, -infinity);
  const double out = left_out ? 1 : 0;
  const double stretch = left_out ? n_ / (n_ - 1) : 1;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const Column& column = columns_[j];
    if (column.is_constant) continue;
    const double pooling = pooled_values / (n_ - 1 - out);
    const double all = column.below.squares + column.above.squares;
    for (const bool upper : {false, true}) {
      if (column.side == (upper ? Side::lower : Side::upper)) continue;
      const Half& half = upper ? column.above : column.below;
      const double count = half.count - out + pooled_values;
      const double gain = left_out_gain * out * column.reach / (n_ - 1);
      const double loss = out * stretch;
      const double per_value = 1 / count;
      const double squares = half.squares;
      const double sign = upper ? stretch * stretch : -stretch * stretch;
      const double floor = column.floor;
      const std::span<const double> values = block[j];
      for (std::size_t i = 0; i < values.size(); ++i) {
        const double square = values[i] * std::abs(values[i]);
        const double own = std::max(upper ? values[i] : -values[i], 0.0);
        const double rest = std::max(squares + own * (gain - loss * own), 0.0) +
                            pooling * std::max(all - loss * own * own, 1e-12 * all);
        distances[i] = std::max(distances[i], sign * square / (rest * per_value + floor));
      }
    }
  }
  for (double& distance : distances)
    distance = std::copysign(std::sqrt(std::abs(distance)), distance);
}

void BoxDistance::set_limits(RegionModel& model) const {
  for (const Column& column : columns_) {
    model.lower.push_back(column.side == Side::upper ? -infinity
                                                     : -model.radius * scale(column, false));
    model.upper.push_back(column.side == Side::lower ? infinity
                                                     : model.radius * scale(column, true));
  }
}

Matrix scatter_of(const RegionRows& rows) {
  const std::size_t size = rows.columns();
  Matrix scatter(size, size);
  std::ranges::copy(
      rows.for_blocks(size * size,
                      [&](Matrix& block, std::size_t /*first*/, std::span<double> to) {
                        for (std::size_t j = 0; j < size; ++j) {
                          for (std::size_t i = 0; i <= j; ++i)
                            to[j * size + i] += dot(block[i], block[j]);
                        }
                      }),
      scatter.values().begin());
  return scatter;
}

EllipsoidDistance::EllipsoidDistance(Matrix scatter, std::size_t n, std::span<const double> floors)
    : n_(static_cast<double>(n)), root_(std::move(scatter)) {
  for (double& value : root_.values()) value /= n_ - 1;
  for (std::size_t j = 0; j < floors.size(); ++j) root_(j, j) += floors[j];
  require(cholesky(root_, 1e-7) == root_.columns(),
          "the columns of x are collinear in the rows that were drawn for the shape; give another "
          "seed");
}

// The distance without a row follows from that with it, by Sherman and Morrison's formula.
void EllipsoidDistance::measure(Matrix& block, bool left_out, std::span<double> distances) const {
  std::ranges::fill(distances, 0);
  for (std::size_t j = 0; j < block.columns(); ++j) {
    const std::span<double> values = block[j];
    for (std::size_t k = 0; k < j; ++k) add_scaled(values, -root_(k, j), block[k]);
    const double inverse = 1 / root_(j, j);
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] *= inverse;
      distances[i] += values[i] * values[i];
    }
  }
  const double share = left_out ? n_ / ((n_ - 1) * (n_ - 1)) : 0;
  const double stretch = left_out ? share * n_ * (n_ - 2) / (n_ - 1) : 1;
  for (double& distance : distances)
    distance = std::sqrt(stretch * distance / std::max(1 - share * distance, 1e-12));
}

void EllipsoidDistance::set_limits(RegionModel& model) const {
  model.root = root_;
  for (std::size_t j = 0; j < root_.columns(); ++j) {
    const std::span<const double> own = root_[j].first(j + 1);
    model.upper.push_back(model.radius * std::sqrt(dot(own, own)));
    model.lower.push_back(-model.upper.back());
  }
}

}  // namespace caltol::detail
