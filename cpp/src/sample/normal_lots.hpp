// Normal limits for values in lots with normal effects.
#pragma once

#include <cstddef>
#include <map>

#include "caltol/posterior.hpp"
#include "runtime/target.hpp"
#include "sample/lots.hpp"

namespace caltol::detail {

// Of a value from a new lot.
double total_sd(const Lots& lots, const LotAnalysis& analysis);

// Whether the limits are CMH-17's, on lots so unequal that it falls well short of its confidence.
bool under_covers(const Target& target, const Lots& lots);

// It keeps the constants of one target, by their degrees of freedom.
class NormalLots {
 public:
  Pair limits(const Target& target, const Lots& lots, std::size_t n, const LotAnalysis& analysis);

 private:
  double factor(const Target& target, std::size_t n);
  double inflation(double confidence, std::size_t freedom);

  std::map<std::size_t, double> factors_;
  std::map<std::size_t, double> inflations_;
};

}  // namespace caltol::detail
