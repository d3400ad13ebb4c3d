#include "bands/data.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <tuple>

#include "caltol/errors.hpp"
#include "sample/rounding.hpp"
#include "tabular/rows.hpp"

namespace caltol::detail {
namespace {

struct KeyedRow {
  double key;  // the first covariate
  std::size_t row;
};

std::vector<KeyedRow> complete_rows(const Rows& x, std::span<const double> y, NanPolicy nan_policy,
                                    bool on_logs) {
  std::vector<KeyedRow> rows;
  rows.reserve(x.count);
  for (std::size_t row = 0; row < x.count; ++row) {
    if (row % 65536 == 65535) checkpoint();
    bool is_complete = true;
    for (std::size_t j = 0; j <= x.columns; ++j) {
      const double value = j < x.columns ? x(row, j) : y[row];
      if (std::isfinite(value)) continue;
      check_missing(value, nan_policy, j < x.columns ? column_name(x, j) : "y");
      is_complete = false;
    }
    if (!is_complete) continue;
    if (on_logs && y[row] <= 0) refuse_not_positive(y[row], "y");
    rows.push_back({x(row, 0), row});
  }
  return rows;
}

// Counting the rows into slices of the first covariate's range leaves little to compare.
void sort_rows(std::vector<KeyedRow>& rows, const Rows& x, std::span<const double> y) {
  const auto [low, high] = std::ranges::minmax(rows, {}, &KeyedRow::key);
  const std::size_t slices = std::min<std::size_t>(rows.size() / 4 + 1, 1U << 16U);
  const double width = high.key / 2 - low.key / 2;
  const auto slice = [&, origin = low.key / 2](const KeyedRow& row) {
    const double share = (row.key / 2 - origin) / width;
    return share > 0 ? static_cast<std::size_t>(share * static_cast<double>(slices - 1)) : 0;
  };
  std::vector<std::size_t> ends(slices + 1);
  for (const KeyedRow& row : rows) ++ends[slice(row) + 1];
  for (std::size_t i = 0; i < slices; ++i) ends[i + 1] += ends[i];
  std::vector<KeyedRow> dealt(rows.size());
  for (const KeyedRow& row : rows) dealt[ends[slice(row)]++] = row;
  std::size_t comparisons = 0;
  const auto before = [&](const KeyedRow& a, const KeyedRow& b) {
    if (++comparisons % (1U << 20U) == 0) checkpoint();
    if (a.key != b.key) return a.key < b.key;
    for (std::size_t j = 1; j < x.columns; ++j) {
      if (x(a.row, j) != x(b.row, j)) return x(a.row, j) < x(b.row, j);
    }
    return y[a.row] < y[b.row];
  };
  for (std::size_t i = 0; i < slices; ++i) {
    const std::size_t begin = i > 0 ? ends[i - 1] : 0;
    std::ranges::sort(std::span(dealt).subspan(begin, ends[i] - begin), before);
  }
  rows = std::move(dealt);
}

double on_model_scale(const BandModel& model, double value) {
  return ((model.on_logs ? std::log(value) : value) / 2 - model.origin / 2) / (model.unit / 2);
}

}  // namespace

BandData::BandData(const Rows& x, std::span<const double> y, NanPolicy nan_policy,
                   std::size_t least, BandModel& model) {
  if (x.count != y.size()) {
    refuse("x and y", "have the same length",
           std::to_string(x.count) + " and " + std::to_string(y.size()));
  }
  std::vector<KeyedRow> rows = complete_rows(x, y, nan_policy, model.on_logs);
  const std::size_t n = model.n = rows.size();
  if (n < least) {
    throw SampleTooSmallError("y has " + std::to_string(n) +
                                  " values, and this trend and spread need at least " +
                                  std::to_string(least),
                              least);
  }
  sort_rows(rows, x, y);
  points.reset(n, x.columns);
  for (std::size_t j = 0; j < x.columns; ++j) {
    checkpoint();
    for (std::size_t i = 0; i < n; ++i) points(i, j) = j == 0 ? rows[i].key : x(rows[i].row, j);
    const auto [low, high] = std::ranges::minmax(points[j]);
    if (low == high)
      throw std::invalid_argument(column_name(x, j) +
                                  " is constant, and a trend needs at least 2 distinct values");
    model.lows.push_back(low);
    model.highs.push_back(high);
    for (double& value : points[j]) value = model.scaled(j, value);
  }
  observed.reserve(n);
  for (const KeyedRow& row : rows) observed.push_back(y[row.row]);
  auto [low, high] = std::ranges::minmax(observed);
  if (model.on_logs) std::tie(low, high) = std::pair(std::log(low), std::log(high));
  require(low < high, "y is constant, and a band needs spread");
  model.origin = low / 2 + high / 2;
  model.unit = high / 2 - low / 2;
  response.reserve(n);
  for (const double value : observed) response.push_back(on_model_scale(model, value));
  if (model.is_normal) return;
  std::vector<double> spaced;
  for (std::size_t i = 0; i < n; i += 1 + n / most_for_step) spaced.push_back(observed[i]);
  model.step = recorded_step(std::move(spaced));
}

bool BandData::untie(const BandModel& model) {
  const auto same_point = [&](std::size_t a, std::size_t b) {
    for (std::size_t j = 0; j < points.columns(); ++j) {
      if (points(a, j) != points(b, j)) return false;
    }
    return true;
  };
  std::vector<double> copy;  // of the last point with several responses
  for (std::size_t begin = 0, end = 1; begin < observed.size(); begin = end++) {
    while (end < observed.size() && same_point(begin, end)) ++end;
    const std::size_t count = end - begin;
    for (std::size_t first = begin, last = begin + 1; first < end && model.step > 0;
         first = last++) {
      while (last < end && observed[last] - observed[first] < model.step / 16) ++last;
      const double cell = model.on_logs ? std::min(model.step, observed[first]) : model.step;
      for (std::size_t i = first; i < last; ++i) {
        const double offset =
            count > 1 ? 0.5 : std::fmod(static_cast<double>(i) / std::numbers::phi + 0.5, 1.0);
        const double share =
            (static_cast<double>(i - first) + offset) / static_cast<double>(last - first);
        response[i] = on_model_scale(model, observed[i] + cell * (share - 0.5));
      }
    }
    if (count == 1) continue;
    auto stride = static_cast<std::size_t>(static_cast<double>(count) / std::numbers::phi);
    while (std::gcd(stride, count) != 1) ++stride;
    for (std::vector<double>* values : {&observed, &response}) {
      const auto own = std::span(*values).subspan(begin, count);
      copy.assign(own.begin(), own.end());
      for (std::size_t i = 0, from = count / 2; i < count; ++i, from = (from + stride) % count)
        own[i] = copy[from];
    }
  }
  return model.step > 0 || !copy.empty();
}

}  // namespace caltol::detail
