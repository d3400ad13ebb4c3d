// Signs in a sample that its population is outside the default's assumption.
// docs/validation/assumptions.md has their measured rates.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "pivotal/end.hpp"
#include "pivotal/family.hpp"
#include "pivotal/grid.hpp"
#include "runtime/status.hpp"
#include "sample/censored.hpp"
#include "sample/contradiction.hpp"
#include "sample/ordered_sample.hpp"

namespace caltol::detail {

// Whether the top of a positive sample spreads wider than the widest lognormal that is covered.
class WideTail {
 public:
  explicit WideTail(std::size_t n);

  // The depth of the value that the largest is usually compared with.
  [[nodiscard]] std::size_t middle() const { return n_ / 2 + 1; }
  [[nodiscard]] bool operator()(double largest, double at_middle) const {
    return at_middle > 0 && largest > ratio_ * at_middle;
  }

  // Compares the extreme with the value at any other depth.
  [[nodiscard]] bool operator()(double largest, double inner, double depth) const {
    if (depth == static_cast<double>(middle())) return (*this)(largest, inner);
    return inner > 0 && largest > ratio_at(depth) * inner;
  }

 private:
  [[nodiscard]] double ratio_at(double depth) const;

  const Shape& normal_ = normal_shape();
  std::size_t n_;
  double ratio_;
};

// Whether one gap near an end's limit is too wide beside those around it. Away from the extreme,
// each is measured in the gap that a normal sample has at its depth.
class WideGap {
 public:
  WideGap(const Target& target, const Family& tails, EndWindow window, double lambda,
          std::size_t wilks_depth);
  WideGap(const WideGap&) = delete;
  WideGap& operator=(const WideGap&) = delete;
  ~WideGap() = default;

  [[nodiscard]] std::size_t wilks_depth() const { return wilks_depth_; }

  // The surprise above which a gap is too wide. It is found when it is first wanted.
  [[nodiscard]] double threshold() const;

  // The depths that it reads.
  [[nodiscard]] Depths depths() const { return {first_, inverse_gaps_.size() + 1}; }

  // For a sample whose limit lies inside Wilks's. `at` gives the value at a depth down to
  // `deepest`, as an upper end. A gap counts for what it has beyond `step`, that of any rounding.
  template <class F>
  [[nodiscard]] bool operator()(const F& at, std::size_t deepest, double step) const {
    const double found = surprise(at, deepest, step);
    return found > 0 && (found > most_threshold_ || found > threshold());
  }

 private:
  // Minus the log of a bound on the chance of so wide a gap, were they all exponential.
  template <class F>
  [[nodiscard]] double surprise(const F& at, std::size_t deepest, double step) const {
    const std::size_t gaps = std::min(inverse_gaps_.size(), deepest - std::min(deepest, first_));
    if (gaps < 2) return 0;
    double widest = 0;
    double total = 0;
    for (std::size_t i = 0; i < gaps; ++i) {
      const double gap = at(first_ + i) - at(first_ + i + 1);
      total += gap * inverse_gaps_[i];
      if (i < near_) widest = std::max(widest, (gap - step) * inverse_gaps_[i]);
    }
    return -static_cast<double>(gaps - 1) * std::log1p(-std::min(widest / total, 1.0)) - log_near_;
  }

  [[nodiscard]] double simulate_threshold() const;

  const Target& target_;
  const Family& tails_;
  EndWindow window_;
  double lambda_;
  std::size_t wilks_depth_;
  std::size_t first_;
  std::size_t near_;  // the gaps that may be the wide one
  double log_near_;
  std::vector<double> inverse_gaps_;
  double rate_;            // the share of normal samples that may show such a gap at this end
  double most_threshold_;  // which would keep to that if every limit lay inside Wilks's
  mutable std::atomic<double> threshold_{-1};
};

// Both, for one target and sample size. It keeps references to `target` and `tails`.
class Hints {
 public:
  Hints(const Target& target, const Family& tails, std::size_t n, double lambda,
        const WilksRanks& wilks);

  template <class Sample>
  void add(Sample& sample, Slack slack, Interval& interval) const {
    if (wide_tail_ && sample.min() >= 0 && interval.upper > sample.max()) {
      add_note(interval, Note::wide_tail,
               (*wide_tail_)(sample.max(), from_end(sample, true, wide_tail_->middle())));
    }
    for (const bool upper : {false, true}) {
      const std::optional<WideGap>& gap = gaps_[upper ? 1 : 0];
      if (!gap) continue;
      const double sign = upper ? 1 : -1;
      const auto at = [&](std::size_t depth) { return sign * from_end(sample, upper, depth); };
      if (sign * (upper ? interval.upper : interval.lower) >= at(gap->wilks_depth())) continue;
      if constexpr (requires { sample.ranks(0, 1); }) {  // selects them in one pass
        const Depths read = gap->depths();
        const std::size_t first =
            upper ? sample.size() + 1 - read.first - read.count : read.first - 1;
        sample.ranks(first, first + read.count);
      }
      add_note(interval, Note::second_mode,
               (*gap)(at, sample.size(), step_of(upper ? slack.upper : slack.lower)));
    }
  }

  void simulate_ahead() const;

  // At the far end, from the detects.
  void add_censored(const CensoredSample& sample, Slack slack, Interval& interval) const;

 private:
  std::optional<WideTail> wide_tail_;
  std::array<std::optional<WideGap>, 2> gaps_;  // for the lower end and the upper
};

}  // namespace caltol::detail
