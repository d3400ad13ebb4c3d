#include "sample/lots.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <unordered_map>

#include "math/matrix.hpp"
#include "runtime/checks.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {

void Lots::assign(const MarkedValues& sorted) {
  slots_.assign(std::bit_ceil(sorted.n + sorted.n / 4 + 1), {0, 0});
  places_.resize(sorted.n);
  sizes_.clear();
  const std::size_t mask = slots_.size() - 1;
  std::uint32_t found = 0;
  // Whether a lot is new cannot be predicted, so nothing branches on it.
  for (std::size_t rank = 0; rank < sorted.n; ++rank) {
    if (rank % (1U << 20U) == (1U << 20U) - 1) checkpoint();
    const std::uint32_t lot = sorted.mark(rank).lot();
    std::size_t slot = (lot * std::uint64_t{0x9e3779b97f4a7c15U} >> 32U) & mask;
    while (std::uint64_t{slots_[slot].place} * (slots_[slot].lot ^ lot) != 0) {
      slot = (slot + 1) & mask;
    }
    const auto is_new = static_cast<std::uint32_t>(slots_[slot].place == 0);
    found += is_new;
    slots_[slot] = {lot, slots_[slot].place + is_new * found};
    places_[rank] = slots_[slot].place - 1;
  }
  sizes_.resize(found);
  for (const std::uint32_t place : places_) sizes_[place] += 1;
  LotSizes::operator=({sorted.n, found, dot(sizes_, sizes_)});
}

std::size_t Lots::with_detects(const MarkedValues& sorted) {
  means_.assign(count(), 0);
  for (std::size_t rank = 0; rank < sorted.n; ++rank) {
    if (!sorted.mark(rank).is_censored()) means_[places_[rank]] = 1;
  }
  return static_cast<std::size_t>(std::ranges::count(means_, 1));
}

LotAnalysis Lots::analyse(std::span<const double> values) {
  const auto n = static_cast<double>(values.size());
  const auto lots = static_cast<double>(count());
  means_.assign(count(), 0);
  for (std::size_t rank = 0; rank < values.size(); ++rank) means_[places_[rank]] += values[rank];
  LotAnalysis found{};
  for (std::size_t lot = 0; lot < count(); ++lot) {
    found.mean += means_[lot];
    means_[lot] /= sizes_[lot];
    found.mean_of_lots += means_[lot];
  }
  found.mean /= n;
  found.mean_of_lots /= lots;
  const auto square = [](double value) { return value * value; };
  for (std::size_t lot = 0; lot < count(); ++lot) {
    found.between += sizes_[lot] * square(means_[lot] - found.mean);
    found.variance_of_lots += square(means_[lot] - found.mean_of_lots);
  }
  for (std::size_t rank = 0; rank < values.size(); ++rank) {
    found.within += square(values[rank] - means_[places_[rank]]);
  }
  found.between /= lots - 1;
  found.variance_of_lots /= lots - 1;
  found.within /= n - lots;
  return found;
}

double Lots::largest_share(std::span<const Scores> scores) {
  const auto n = static_cast<double>(scores.size());
  constexpr std::size_t kinds = std::tuple_size_v<Scores>;
  sums_.assign(count(), {});
  Scores squares{};
  for (std::size_t rank = 0; rank < scores.size(); ++rank) {
    const Scores own = scores[rank];
    Scores& sum = sums_[places_[rank]];
    for (std::size_t i = 0; i < kinds; ++i) sum[i] += own[i];
    for (std::size_t i = 0; i < kinds; ++i) squares[i] += own[i] * own[i];
  }
  Scores total{};
  Scores explained{};
  for (std::size_t lot = 0; lot < count(); ++lot) {
    const double inverse = 1 / sizes_[lot];
    for (std::size_t i = 0; i < kinds; ++i) {
      total[i] += sums_[lot][i];
      explained[i] += sums_[lot][i] * sums_[lot][i] * inverse;
    }
  }
  double share = 0;
  for (std::size_t i = 0; i < kinds; ++i) {
    const double centre = total[i] * total[i] / n;
    if (squares[i] > centre)
      share = std::max(share, (explained[i] - centre) / (squares[i] - centre));
  }
  return share;
}

double LotSizes::typical_size() const {
  return (n_ - squared_sizes_ / n_) / static_cast<double>(count_ - 1);
}

double LotSizes::effective_size(double correlation) const {
  return n_ / (1 + (squared_sizes_ / n_ - 1) * correlation);
}

double LotSizes::correlation(double share, double caution) const {
  const auto lots = static_cast<double>(count_);
  LotAnalysis found{};
  found.between = share / (lots - 1);
  found.within = std::max(0.0, 1 - share) / (n_ - lots);
  return correlation(found, caution);
}

double LotSizes::correlation(const LotAnalysis& analysis, double caution) const {
  const auto mean_square = [](double freedom, double score) {  // by Wilson and Hilferty's cube
    const double variance = 2 / (9 * freedom);
    const double root = 1 - variance + (score == 0 ? 0 : score * std::sqrt(variance));
    return root * root * root;
  };
  const auto lots = static_cast<double>(count_);
  const double within = analysis.within / mean_square(n_ - lots, 0);
  const double excess = analysis.between / mean_square(lots - 1, -caution) - within;
  return excess > 0 ? excess / (excess + typical_size() * within) : 0;
}

std::vector<std::uint32_t> crossed_lots(std::span<const std::uint32_t> outer,
                                        std::span<const std::uint32_t> inner) {
  require(inner.size() == outer.size(), "inner_lots must each have as many numbers as lots");
  std::unordered_map<std::uint64_t, std::uint32_t> numbers;
  std::vector<std::uint32_t> crossed(outer.size());
  for (std::size_t i = 0; i < outer.size(); ++i) {
    if (i % (1U << 18U) == 0) checkpoint();
    const auto next = static_cast<std::uint32_t>(numbers.size());
    crossed[i] = numbers.try_emplace(std::uint64_t{outer[i]} << 32U | inner[i], next).first->second;
  }
  return crossed;
}

}  // namespace caltol::detail
