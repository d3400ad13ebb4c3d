#include "regions/rows.hpp"

#include <algorithm>
#include <cmath>

#include "math/random.hpp"
#include "runtime/parallel.hpp"
#include "tabular/rows.hpp"

namespace caltol::detail {

RegionRows::RegionRows(const Rows& x, NanPolicy nan_policy, bool on_logs)
    : x_(x), on_logs_(on_logs) {
  if (find_centre()) return;
  std::vector<std::size_t> complete;
  for (std::size_t row = 0; row < x.count; ++row) {
    if (row % 65536 == 65535) checkpoint();
    bool is_complete = true;
    for (std::size_t j = 0; j < x.columns; ++j) {
      if (std::isfinite(x(row, j))) continue;
      check_missing(x(row, j), nan_policy, column_name(x, j));
      is_complete = false;
    }
    for (std::size_t j = 0; is_complete && on_logs && j < x.columns; ++j) {
      if (x(row, j) <= 0) refuse_not_positive(x(row, j), column_name(x, j));
    }
    if (is_complete) complete.push_back(row);
  }
  chosen_ = std::move(complete);
  require(find_centre(), "x overflows double precision; rescale its values");
}

// False if a value is not finite.
bool RegionRows::find_centre() {
  centre.assign(columns(), 0);
  unit.assign(columns(), 1);
  if (size() == 0) return true;
  Matrix first;
  load(0, 1, first);
  centre.assign(first.values().begin(), first.values().end());
  const std::vector<double> sums =
      for_blocks(2 * columns(), [](Matrix& block, std::size_t /*first*/, std::span<double> to) {
        for (std::size_t j = 0; j < block.columns(); ++j) {
          to[2 * j] += sum_of(block[j]);
          for (double& value : block[j]) value = std::abs(value);
          to[2 * j + 1] += sum_of(block[j]);
        }
      });
  for (std::size_t j = 0; j < columns(); ++j) {
    centre[j] += sums[2 * j] / static_cast<double>(size());
    unit[j] = sums[2 * j + 1] / static_cast<double>(size());
  }
  return std::isfinite(sum_of(sums));
}

RegionRows RegionRows::split(std::size_t count, std::uint64_t seed) {
  RegionRows part = *this;
  std::vector<std::size_t> taken;
  std::vector<std::size_t> rest;
  Random random(seed);
  for (std::size_t place = 0; place < size(); ++place) {
    const bool is_taken = random.uniform() * static_cast<double>(size() - place) <
                          static_cast<double>(count - taken.size());
    (is_taken ? taken : rest).push_back(row_at(place));
  }
  chosen_ = std::move(rest);
  part.chosen_ = std::move(taken);
  part.find_centre();
  part.unit = unit;
  centre = part.centre;
  return part;
}

std::vector<double> RegionRows::spaced_values(std::size_t column, std::size_t most) const {
  std::vector<double> values;
  for (std::size_t place = 0; place < size(); place += 1 + size() / most)
    values.push_back(x_(row_at(place), column));
  return values;
}

void RegionRows::load(std::size_t first, std::size_t count, Matrix& block) const {
  if (block.rows() != count) block.reset(count, columns());
  for (std::size_t j = 0; j < columns(); ++j) {
    const std::span<double> values = block[j];
    if (chosen_) {
      for (std::size_t i = 0; i < count; ++i) values[i] = x_((*chosen_)[first + i], j);
    } else {
      for (std::size_t i = 0; i < count; ++i) values[i] = x_(first + i, j);
    }
    for (std::size_t i = 0; on_logs_ && i < count; ++i) values[i] = std::log(values[i]);
    const double origin = centre[j];
    const double inverse = unit[j] == 0 ? 0 : 1 / unit[j];
    for (double& value : values) value = (value - origin) * inverse;
  }
}

std::vector<double> RegionRows::for_blocks(std::size_t count, const Visit& visit) const {
  constexpr std::size_t block_rows = 128;
  constexpr std::size_t task_rows = 128 * block_rows;
  Matrix sums(count + 1, (size() + task_rows - 1) / task_rows);
  parallel_for(size(), task_rows, [&] {
    return [&, block = Matrix(), own = std::vector<double>()](std::size_t begin,
                                                              std::size_t end) mutable {
      own.assign(count, 0);
      for (std::size_t first = begin; first < end; first += block_rows) {
        load(first, std::min(block_rows, end - first), block);
        visit(block, first, own);
      }
      std::ranges::copy(own, sums[begin / task_rows].begin());
    };
  });
  std::vector<double> total(count);
  for (std::size_t task = 0; task < sums.columns(); ++task) add_scaled(total, 1, sums[task]);
  return total;
}

}  // namespace caltol::detail
