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

class Lots {
 public:
  void assign(const MarkedValues& sorted);

  [[nodiscard]] std::size_t count() const { return sizes_.size(); }
  [[nodiscard]] std::span<const double> sizes() const { return sizes_; }

  // The multiple of the lots' variance in the mean square between them; the size, if they have one.
  [[nodiscard]] double typical_size() const;

  // The number of equal lots that would give the sample's mean the same share of their variance.
  [[nodiscard]] double effective_count() const;

  // How many have a value that is not censored.
  [[nodiscard]] std::size_t with_detects(const MarkedValues& sorted);

  // What the sample's mean is worth in independent values, at an intraclass correlation.
  [[nodiscard]] double effective_size(double correlation) const;

  // Of values in the order of the sample's ranks. There must be at least two lots, and more values.
  [[nodiscard]] LotAnalysis analyse(std::span<const double> values);

  // The correlation at which the analysis's F ratio would be the median one, or with `caution`
  // that many standard deviations under it; 0 at the least.
  [[nodiscard]] double correlation(const LotAnalysis& analysis, double caution = 0) const;

  // The largest of those for several scores of each value. It takes one pass, so each kind of score
  // must have its middle near 0.
  using Scores = std::array<double, 4>;
  [[nodiscard]] double largest_correlation(std::span<const Scores> scores, double caution);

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
  double squared_sizes_ = 0;
};

}  // namespace caltol::detail
