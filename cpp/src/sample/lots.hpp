// Which lot each value of a sorted sample is from, and how much the lots differ.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sample/marks.hpp"

namespace caltol::detail {

// A one-way analysis of variance.
struct LotAnalysis {
  double mean;
  double between;  // the mean squares
  double within;
  double mean_of_lots;  // with each lot counted once
  double variance_of_lots;
};

// The sizes of a sample's lots, and the figures that depend on them alone.
class LotSizes {
 public:
  LotSizes() = default;
  LotSizes(std::size_t n, std::size_t count, double squared_sizes)
      : n_(static_cast<double>(n)), count_(count), squared_sizes_(squared_sizes) {}

  [[nodiscard]] std::size_t count() const { return count_; }

  // The multiple of the lots' variance in the mean square between them; the size, if they have one.
  [[nodiscard]] double typical_size() const;

  // The number of equal lots that would give the sample's mean the same share of their variance.
  [[nodiscard]] double effective_count() const { return n_ * n_ / squared_sizes_; }

  // The effective sample size of the mean, at an intraclass correlation.
  [[nodiscard]] double effective_size(double correlation) const;

  // The correlation at which the analysis's F ratio would be the median one, or with `caution`
  // that many standard deviations under it; 0 at the least.
  [[nodiscard]] double correlation(const LotAnalysis& analysis, double caution = 0) const;

  // That correlation, from the share of the sum of squares that lies between lots.
  [[nodiscard]] double correlation(double share, double caution) const;

 private:
  double n_ = 0;
  std::size_t count_ = 0;
  double squared_sizes_ = 0;
};

class Lots : public LotSizes {
 public:
  void assign(const MarkedValues& sorted);

  [[nodiscard]] std::span<const double> sizes() const { return sizes_; }

  // How many have a value that is not censored.
  [[nodiscard]] std::size_t with_detects(const MarkedValues& sorted);

  // Analyses values that are in the order of the sample's ranks. There must be at least two lots,
  // and more values.
  [[nodiscard]] LotAnalysis analyse(std::span<const double> values);

  // The largest share of the sum of squares that lies between lots, for several scores of each
  // value. It takes one pass, so each kind of score must have its middle near 0.
  using Scores = std::array<double, 4>;
  [[nodiscard]] double largest_share(std::span<const Scores> scores);

 private:
  struct Slot {
    std::uint32_t lot;
    std::uint32_t place;  // among this sample's lots, from 1; 0 if the slot is free
  };

  std::vector<Slot> slots_;
  std::vector<std::uint32_t> places_;  // by rank
  std::vector<double> sizes_;
  std::vector<double> means_;
  std::vector<Scores> sums_;
};

// Numbers the pairs of an outer and an inner lot that occur, and gives each value its pair's
// number.
std::vector<std::uint32_t> crossed_lots(std::span<const std::uint32_t> outer,
                                        std::span<const std::uint32_t> inner);

}  // namespace caltol::detail
