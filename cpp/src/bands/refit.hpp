// Fits a Gibbs band's data again with other functions, in the way that the band itself was fitted.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "bands/censored_surface.hpp"

namespace caltol::detail {

struct Refit {
  TrendAndSpread surface;
  std::vector<double> residuals;
  double misfit;  // minus the log-likelihood, but for a constant
};

// For independent values, censored or not. It keeps references to all but the design.
class Refitter {
 public:
  // The design is the band's own.
  Refitter(const BandData& data, const BandDesign& design, const Target& target,
           const Family& tails);

  // None if the arithmetic fails.
  [[nodiscard]] std::optional<Refit> fit(const BandDesign& design) const;

  // None if the default finds no limits on the residuals.
  [[nodiscard]] std::optional<std::array<Edge, 2>> edges_of(const Refit& refit) const;

 private:
  const BandData& data_;
  const Target& target_;
  const Family& tails_;
  std::optional<Errors> censored_errors_;  // if any value is censored
};

}  // namespace caltol::detail
