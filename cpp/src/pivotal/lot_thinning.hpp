// Values in lots as a smaller sample of independent ones. docs/lots.md has the method.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "runtime/target.hpp"
#include "sample/lots.hpp"

namespace caltol::detail {

// It reuses its memory.
class LotThinning {
 public:
  struct Thinned {
    std::span<const double> values;  // in order
    double correlation;
  };

  Thinned operator()(const MarkedValues& sorted, Lots& lots, const Target& target);

 private:
  std::span<const double> score(const MarkedValues& sorted);

  std::vector<double> untied_;  // the normal scores of the ranks
  std::vector<double> scores_;
  std::vector<Lots::Scores> all_scores_;
  std::vector<double> values_;
};

}  // namespace caltol::detail
