#include "bands/lot_lines.hpp"

#include <algorithm>

namespace caltol::detail {

LotLines::LotLines(std::span<const double> x, std::span<const std::uint32_t> lots)
    : x_(x), lots_(lots), spans_(std::size_t{std::ranges::max(lots)} + 1) {
  for (std::size_t row = 0; row < x.size(); ++row) {
    LotSpan& span = spans_[lots[row]];
    const double distance = x[row] - span.centre;
    span.count += 1;
    span.centre += distance / span.count;
    span.squares += distance * (x[row] - span.centre);
    span.low = std::min(span.low, x[row]);
    span.high = std::max(span.high, x[row]);
  }
}

std::size_t LotLines::with_slope() const {
  return static_cast<std::size_t>(std::ranges::count_if(spans_, &LotSpan::has_slope));
}

std::vector<Line> LotLines::take_out(std::span<double> values) const {
  std::vector<Line> lines(spans_.size());
  for (std::size_t row = 0; row < values.size(); ++row) {
    lines[lots_[row]].level += values[row] / spans_[lots_[row]].count;
  }
  for (std::size_t row = 0; row < values.size(); ++row) {
    const LotSpan& span = spans_[lots_[row]];
    Line& line = lines[lots_[row]];
    values[row] -= line.level;
    if (span.has_slope()) line.slope += values[row] * (x_[row] - span.centre) / span.squares;
  }
  for (std::size_t row = 0; row < values.size(); ++row) {
    values[row] -= lines[lots_[row]].slope * (x_[row] - spans_[lots_[row]].centre);
  }
  return lines;
}

double common_slope(std::span<const LotSpan> spans, std::span<const Line> lines) {
  double products = 0;
  double squares = 0;
  for (std::size_t lot = 0; lot < spans.size(); ++lot) {
    products += lines[lot].slope * spans[lot].squares;
    squares += spans[lot].squares;
  }
  return products / squares;
}

}  // namespace caltol::detail
