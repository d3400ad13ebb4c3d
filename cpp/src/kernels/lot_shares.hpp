// How much of each lane's spread lies between its lots. Like pack.hpp, it has internal linkage.
#pragma once

#include "kernels/kernels.hpp"
#include "kernels/pack.hpp"

namespace caltol::detail {
namespace {  // NOLINT(misc-anonymous-namespace-in-header)

// For one pack of lanes. Each rank has five rows of the scratch: its four scores, and its lot.
class LotAnalyser {
 public:
  LotAnalyser(const LotTile& tile, double* scratch, std::size_t lane)
      : tile_(tile), scratch_(scratch), lane_(lane) {
    score();
  }

  void operator()(LotShares& out) {
    Pack lot = load<Pack>(cell(0, kinds));
    for (std::size_t pass = 0; pass < most_tiled_lots && !all_zero(lot - taken); ++pass)
      lot = take_lot(lot);
    Pack share{};
    for (std::size_t kind = 0; kind < kinds; ++kind) {
      const Pack centre = totals_[kind] * totals_[kind] / static_cast<double>(tile_.n);
      const Pack own = (explained_[kind] - centre) / (squares_[kind] - centre);
      share = squares_[kind] > centre ? larger(own, share) : share;
    }
    store(out.share + lane_, share);
    store(out.lots + lane_, lot == taken ? lots_ : Pack{});
    store(out.squared_sizes + lane_, squared_sizes_);
  }

 private:
  static constexpr std::size_t kinds = 4;
  static constexpr double taken = -1;  // stands for the lot of a value that has been summed

  [[nodiscard]] double* cell(std::size_t rank, std::size_t kind) const {
    return scratch_ + (rank * (kinds + 1) + kind) * lanes + lane_;
  }
  [[nodiscard]] Pack value(std::size_t rank) const {
    return load<Pack>(tile_.values + rank * lanes + lane_);
  }

  void score() {
    const std::size_t n = tile_.n;
    share_normal_scores();
    const Pack middle = value((n - 1) / 2) / 2.0 + value(n / 2) / 2.0;
    const Pack range = value(n - 1) - value(0);
    for (std::size_t rank = 0; rank < n; ++rank) {
      const Pack scaled = (value(rank) - middle) / range;
      const bool is_low = 2 * rank < n;
      store(cell(rank, 1), scaled);
      store(cell(rank, 2), is_low && tile_.has_lower ? scaled : Pack{});
      store(cell(rank, 3), !is_low && tile_.has_upper ? scaled : Pack{});
      store(cell(rank, kinds), load<Pack>(tile_.lots + rank * lanes + lane_));
      for (std::size_t kind = 0; kind < kinds; ++kind)
        squares_[kind] += load<Pack>(cell(rank, kind)) * load<Pack>(cell(rank, kind));
    }
  }

  // As SizeEstimator::normal_scores. Each rank's rows 1 and 2 hold its weight and link meanwhile.
  void share_normal_scores() const {
    const std::size_t n = tile_.n;
    const Pack bandwidth = (value(n - 1 - n / 4) - value(n / 4)) * tile_.bandwidth;
    const Pack inverse_bandwidth = 1.0 / larger(bandwidth, splat<Pack>(least_bandwidth));
    Pack sum{};
    Pack weight{};
    for (std::size_t rank = 0; rank < n; ++rank) {
      const Pack gap = value(rank) - value(rank > 0 ? rank - 1 : 0);
      const Pack link = larger(1.0 - gap * inverse_bandwidth, Pack{});
      store(cell(rank, 0), sum *= link);
      store(cell(rank, 1), weight *= link);
      store(cell(rank, 2), link);
      sum += tile_.normal_scores[rank];
      weight += 1.0;
    }
    sum = weight = Pack{};
    Pack score{};
    Pack link{};  // to the value above; tied values, whose link is 1, share a score to the last bit
    for (std::size_t rank = n; rank-- > 0;) {
      const double raw = tile_.normal_scores[rank];
      const Pack own =
          (load<Pack>(cell(rank, 0)) + sum + raw) / (load<Pack>(cell(rank, 1)) + weight + 1.0);
      score = link == 1.0 ? score : own;
      store(cell(rank, 0), score);
      link = load<Pack>(cell(rank, 2));
      sum = (sum + raw) * link;
      weight = (weight + 1.0) * link;
    }
  }

  // Sums one lot of each lane, and returns that of the least value that is left.
  Pack take_lot(Pack lot) {
    const Pack wanted = lot == taken ? splat<Pack>(taken - 1) : lot;
    Pack sums[kinds] = {};
    Pack size{};
    Pack next = splat<Pack>(taken);
    for (std::size_t rank = 0; rank < tile_.n; ++rank) {
      const Pack own = load<Pack>(cell(rank, kinds));
      const auto is_in = own == wanted;
      for (std::size_t kind = 0; kind < kinds; ++kind)
        sums[kind] = is_in ? sums[kind] + load<Pack>(cell(rank, kind)) : sums[kind];
      size = is_in ? size + 1.0 : size;
      const Pack left = is_in ? splat<Pack>(taken) : own;
      store(cell(rank, kinds), left);
      next = next == taken ? left : next;
    }
    const Pack inverse = 1.0 / larger(size, splat<Pack>(1));
    for (std::size_t kind = 0; kind < kinds; ++kind) {
      totals_[kind] += sums[kind];
      explained_[kind] += sums[kind] * sums[kind] * inverse;
    }
    lots_ += smaller(size, splat<Pack>(1));
    squared_sizes_ += size * size;
    return next;
  }

  const LotTile tile_;
  double* const scratch_;
  const std::size_t lane_;
  Pack squares_[kinds] = {};
  Pack totals_[kinds] = {};
  Pack explained_[kinds] = {};
  Pack lots_{};
  Pack squared_sizes_{};
};

inline void lot_shares(const LotTile& tile, double* scratch, LotShares& out) {
  for (std::size_t lane = 0; lane < lanes; lane += width<Pack>)
    LotAnalyser(tile, scratch, lane)(out);
}

}  // namespace
}  // namespace caltol::detail
