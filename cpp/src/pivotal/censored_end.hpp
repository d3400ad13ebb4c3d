// The default's limit at the far end of censored samples. docs/censoring.md has the method.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <span>
#include <tuple>

#include "pivotal/end.hpp"
#include "pivotal/family.hpp"
#include "pivotal/simulation.hpp"
#include "pivotal/tied_limit.hpp"
#include "pivotal/ties.hpp"
#include "sample/censored.hpp"

namespace caltol::detail {

inline constexpr std::size_t least_detects = 3;

// For one sample.
struct FarLimit {
  Status status = Status::ok;
  std::size_t detects_needed = 0;  // if they are too few
  double limit = 0;                // as the sample's knots have it
  double eta = 0;
  double coverage = 0;
  double slack = 0;       // above 0 if ties were spread
  bool is_noisy = false;  // see Slack
};

class CensoredEnd {
 public:
  // The calibration for an effective size, of which so many gaps are seen.
  struct Design {
    EndWindow window;
    Lambda lambda;
    std::vector<double> weights;  // by gap, from the window's first
  };

  // What one thread reuses, for one target.
  struct Memory {
    std::map<std::pair<std::size_t, std::size_t>, Design> designs;
    std::array<TiedEnd, lanes> ties;
    Tile knots;
    Tile posterior;
  };

  // `target` and `tails` are turned as the samples are: the upper end is the far one.
  CensoredEnd(const Target& target, Family tails, std::size_t n, WilksEnd wilks);

  // For at most a tile of samples.
  void operator()(std::span<const CensoredSample* const> samples, std::span<FarLimit> found,
                  Memory& memory) const;

 private:
  [[nodiscard]] double mean_step(const CensoredSample& sample) const;
  const Design& design_for(std::size_t size, std::size_t seen, Memory& memory) const;
  void prepare(const CensoredSample& sample, double* values, std::size_t stride, TiedEnd& ties,
               FarLimit& found, Memory& memory) const;

  [[nodiscard]] double settle(double limit, const CensoredSample& sample,
                              const TiedEnd* ties) const;

  const Kernels& kernels_ = kernels();
  Target target_;
  Family tails_;
  EndWindow window_;
  WilksEnd wilks_;
};

}  // namespace caltol::detail
