// The maximum-likelihood fit of a normal population to left-censored values.
#pragma once

#include <optional>
#include <span>

namespace caltol::detail {

struct NormalFit {
  double mean;
  double sd;
};

// All that the likelihood needs of the values that were measured.
struct Measured {
  double count;
  double mean;
  double squares;  // about their mean; above 0
};

// `count` values are known only to lie below `bound`.
struct Below {
  double bound;
  double count;
};

// Empty if the search leaves the range of a double.
std::optional<NormalFit> censored_normal_fit(Measured measured, std::span<const Below> hidden);

}  // namespace caltol::detail
