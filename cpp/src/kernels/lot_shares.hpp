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
    const Pack middle = value((n - 1) / 2) / 2.0 + value(n / 2) / 2.0;
    const Pack range = value(n - 1) - value(0);
    Pack ties{};
    for (std::size_t rank = 0; rank < n; ++rank) {
      const Pack scaled = (value(rank) - middle) / range;
      const bool is_low = 2 * rank < n;
      store(cell(rank, 0), splat<Pack>(tile_.normal_scores[rank]));
      store(cell(rank, 1), scaled);
      store(cell(rank, 2), is_low && tile_.has_lower ? scaled : Pack{});
      store(cell(rank, 3), !is_low && tile_.has_upper ? scaled : Pack{});
      store(cell(rank, kinds), load<Pack>(tile_.lots + rank * lanes + lane_));
      if (rank > 0) ties = value(rank) == value(rank - 1) ? splat<Pack>(1) : ties;
    }
    if (!all_zero(ties)) share_tied_scores();
    for (std::size_t rank = 0; rank < n; ++rank) {
      for (std::size_t kind = 0; kind < kinds; ++kind)
        squares_[kind] += load<Pack>(cell(rank, kind)) * load<Pack>(cell(rank, kind));
    }
  }

  // Going up, each has the mean of its run so far. Going down, the last of those is handed back.
  void share_tied_scores() const {
    Pack sum = load<Pack>(cell(0, 0));
    Pack count = splat<Pack>(1);
    for (std::size_t rank = 1; rank < tile_.n; ++rank) {
      const auto is_tied = value(rank) == value(rank - 1);
      sum = (is_tied ? sum : Pack{}) + load<Pack>(cell(rank, 0));
      count = (is_tied ? count : Pack{}) + 1.0;
      store(cell(rank, 0), sum / count);
    }
    for (std::size_t rank = tile_.n - 1; rank > 0; --rank) {
      const auto is_tied = value(rank) == value(rank - 1);
      store(cell(rank - 1, 0), is_tied ? load<Pack>(cell(rank, 0)) : load<Pack>(cell(rank - 1, 0)));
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
