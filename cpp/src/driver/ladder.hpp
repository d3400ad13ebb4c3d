// The contents at which a share's search fits limits.
#pragma once

#include <algorithm>
#include <vector>

namespace caltol::detail {

// Those that users ask for, in order: every whole percent from 70, and some others.
inline std::vector<double> usual_contents() {
  std::vector<double> rungs{0.1, 0.25, 0.4, 0.5, 0.6, 0.65, 0.975, 0.995, 0.999, 0.9999, 0.999999};
  for (int percent = 70; percent < 100; ++percent) rungs.push_back(percent / 100.0);
  std::ranges::sort(rungs);
  return rungs;
}

}  // namespace caltol::detail
