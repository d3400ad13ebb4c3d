#include "pivotal/end_fit.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "pivotal/plain_end.hpp"
#include "runtime/status.hpp"
#include "sample/sorting.hpp"

namespace caltol::detail {

// One attempt, on given knots.
class EndFit::Pass {
 public:
  Pass(const EndFit& end, const EndKnots& knots, const Lanes& samples, EndMemory& memory)
      : end_(end),
        window_(end.window_),
        knots_(knots),
        samples_(samples),
        memory_(memory),
        ties_(memory.ties[window_.upper ? 1 : 0]),
        kernels_(samples.tile != nullptr ? end.kernels_.tile_ends : end.kernels_.single_end),
        values_(knot_values()),
        smooth_(values_) {}

  EndOutcome operator()() {
    const EndGeometry geometry = knots_.geometry();
    EndScales scales;
    kernels_.scales(geometry, values_, scales);
    unsigned suspects = 0;
    for (std::size_t lane = 0; lane < kernels_.width; ++lane) {
      suspects |= static_cast<unsigned>(may_be_tied(scales.least_gap[lane], scales.scale[lane]))
                  << lane;
    }
    if ((suspects & samples_.wanted) != 0) spread_ties(suspects & samples_.wanted, scales);
    const unsigned fitted = samples_.wanted & ~outcome_.no_scale;
    if (fitted == 0) return outcome_;
    if (spread_ != nullptr) kernels_.scales(geometry, smooth_, scales);

    for (std::size_t lane = 0; lane < samples_.boosts.size(); ++lane)
      scales.scale[lane] /= samples_.boosts[lane];

    EndLimits found;
    kernels_.limits(geometry, smooth_, scales, end_.lambda_, window_.level,
                    memory_.posterior.rows(rows(2 * knots_.count + 1)), found);
    for_each_lane(fitted, [&](std::size_t lane) {
      if ((knots_.first > 1 && found.first_density[lane] > 0) ||
          (knots_.first + knots_.count <= window_.n && found.last_density[lane] > 0)) {
        outcome_.leaks |= 1U << lane;
        return;
      }
      Interval& interval = *samples_.intervals[lane];
      double limit = smooth_.sign * found.limit[lane];
      if (((tied_lanes_ >> lane) & 1U) != 0) {
        limit = on_grid(limit, lane);
        add_note(interval, Note::ties_spread);
      } else {  // ties just beyond the window can hold the limit at Wilks's too
        limit = tied_limit(lane, 0).least_allowed(limit).value_or(limit);
      }
      // A scale that underflows leaves no learning rate, and the driver reports the overflow.
      // Adding 0 turns -0 into 0.
      (window_.upper ? interval.upper : interval.lower) =
          std::isfinite(found.eta[lane]) ? end_.sign_ * limit + 0.0 : Interval::none;
      (window_.upper ? interval.eta_upper : interval.eta_lower) = found.eta[lane];
    });
    return outcome_;
  }

 private:
  [[nodiscard]] std::size_t rows(std::size_t count) const {
    return count * kernels_.width / lanes + 1;
  }

  [[nodiscard]] EndValues knot_values() const {
    const std::size_t count = knots_.count;
    const std::size_t first =
        window_.upper ? window_.n + 1 - knots_.first - count : knots_.first - 1;
    const double* sorted = samples_.tile != nullptr
                               ? samples_.tile + first * lanes
                               : samples_.sample.ranks(first, first + count).data();
    const auto step = static_cast<std::ptrdiff_t>(kernels_.width);
    if (!window_.upper) return {sorted, step, -1};
    return {sorted + (count - 1) * kernels_.width, -step, 1};
  }

  [[nodiscard]] EndValues values_in(std::size_t lane) const {
    return {values_.values + lane, values_.step, values_.sign};
  }

  [[nodiscard]] OrderedSample& sample_in(std::size_t lane) const {
    if (samples_.tile != nullptr) samples_.sample.assign({samples_.tile + lane, window_.n});
    return samples_.sample;
  }

  struct AtDepth {
    double operator()(std::size_t depth) const {
      return knots.sign * knots.values[static_cast<std::ptrdiff_t>(depth - first) * knots.step];
    }
    EndValues knots;
    std::size_t first;
  };

  [[nodiscard]] TiedLimit<AtDepth> tied_limit(std::size_t lane, double tolerance) const {
    const std::size_t count = samples_.seen.empty() ? knots_.count : samples_.seen[lane];
    return {{values_in(lane), knots_.first},
            {knots_.first, count},
            end_.wilks_,
            tolerance,
            !samples_.seen.empty()};
  }

  [[nodiscard]] PlainEnd plain_in(std::size_t lane) const {
    return {plain_, values_in(lane), knots_.count, lane};
  }

  bool read(std::size_t lane) {
    return ties_[lane].read(window_, {knots_.first, knots_.count}, values_in(lane),
                            knots_.count < window_.n ? &sample_in(lane) : nullptr,
                            samples_.known_step);
  }

  void note_tied(std::size_t lane, double slack) {
    tied_lanes_ |= 1U << lane;
    (window_.upper ? samples_.slack[lane].upper : samples_.slack[lane].lower) = slack;
  }

  void use_spread() {
    spread_ = memory_.spread.rows(rows(knots_.count));
    smooth_ = {spread_, static_cast<std::ptrdiff_t>(kernels_.width), 1};
  }

  void copy_knots() {
    use_spread();
    for (std::size_t knot = 0; knot < knots_.count; ++knot) {
      const double* row = values_.values + static_cast<std::ptrdiff_t>(knot) * values_.step;
      for (std::size_t lane = 0; lane < kernels_.width; ++lane) {
        spread_[knot * kernels_.width + lane] = values_.sign * row[lane];
      }
    }
  }

  [[nodiscard]] bool reaches_unseen(std::size_t lane) const {
    return !samples_.seen.empty() &&
           plain_.near_last[lane] >= static_cast<double>(samples_.seen[lane]);
  }

  void spread_ties(unsigned suspects, const EndScales& scales) {
    unsigned exact = 0;
    for_each_lane(suspects, [&](std::size_t lane) {
      exact |= static_cast<unsigned>(scales.least_gap[lane] == 0) << lane;
    });
    if (exact != 0 && samples_.tile != nullptr && knots_.count == window_.n) {
      use_spread();
      end_.kernels_.spread_ties(window_.by_knot(), values_, memory_.runs.rows(5 * knots_.count),
                                spread_, plain_);
      for_each_lane(exact, [&](std::size_t lane) {
        if (reaches_unseen(lane) || plain_in(lane).needs_care()) return;
        plain_lanes_ |= 1U << lane;
        note_tied(lane, plain_in(lane).slack());
      });
    }
    if (!samples_.seen.empty()) {
      outcome_.no_scale |= suspects & ~plain_lanes_;
      return;
    }
    for_each_lane(suspects & ~plain_lanes_, [&](std::size_t lane) {
      if (!read(lane)) return;
      const TiedEnd& tied = ties_[lane];
      note_tied(lane, tied.slack());
      samples_.slack[lane].is_noisy |= tied.tolerance() > 0;
      if (tied.is_lump() || (tied.is_flat() && end_.wilks_.reaches)) {
        outcome_.no_scale |= 1U << lane;
        return;
      }
      if (spread_ == nullptr) copy_knots();
      tied.spread({knots_.first, knots_.count}, spread_ + lane, kernels_.width);
    });
  }

  double on_grid(double limit, std::size_t lane) {
    if (((plain_lanes_ >> lane) & 1U) != 0) {
      const PlainEnd plain = plain_in(lane);
      if (const auto snapped = plain.snap(limit))
        return settle_on_grid(limit, *snapped, tied_limit(lane, 0), plain);
      read(lane);
    }
    const TiedEnd& ties = ties_[lane];
    return settle_on_grid(limit, ties.snap(limit), tied_limit(lane, ties.tolerance()), ties);
  }

  const EndFit& end_;
  const EndWindow& window_;
  const EndKnots& knots_;
  const Lanes& samples_;
  EndMemory& memory_;
  std::array<TiedEnd, lanes>& ties_;
  const EndKernels& kernels_;
  EndValues values_;
  EndValues smooth_;  // the same, or those in spread_
  double* spread_ = nullptr;
  PlainTies plain_;
  unsigned tied_lanes_ = 0;
  unsigned plain_lanes_ = 0;  // those of them whose ties the kernel has read
  EndOutcome outcome_;
};

void EndMemory::reserve(std::size_t n) {
  posterior.rows((2 * n + 1) / lanes + 1);
  spread.rows(n / lanes + 1);
  for (auto& of_end : ties) of_end[0].reserve(n);
  wider.reserve(n);
}

EndFit::EndFit(const Target& target, std::size_t n, bool upper, double lambda,
               const WilksRanks& wilks)
    : window_(target, n, upper),
      lambda_(lambda),
      wilks_{upper ? wilks.upper : wilks.lower, wilks.reaches},
      sign_(upper ? 1 : -1),
      reach_(16 * window_.spread + 256),
      knots_(window_, depths_within(reach_).first, depths_within(reach_).count) {}

// The depths within `reach` of the expected one, and the window's in any case.
Depths EndFit::depths_within(double reach) const {
  const EndWindow& window = window_;
  if (window.n <= largest_tile) return {1, window.n};
  const auto first =
      std::min(window.first_gap, static_cast<std::size_t>(std::max(1.0, window.expected - reach)));
  const auto last =
      static_cast<std::size_t>(std::min(static_cast<double>(window.n), window.expected + reach));
  return {first, std::max(last, window.last_gap + 1) - first + 1};
}

EndOutcome EndFit::operator()(const Lanes& samples, EndMemory& memory) const {
  EndOutcome outcome = Pass(*this, knots_, samples, memory)();
  for (double reach = reach_; outcome.leaks != 0 && samples.tile == nullptr;) {
    reach *= 8;
    memory.wider.assign(window_, depths_within(reach));
    outcome = Pass(*this, memory.wider, samples, memory)();
  }
  return outcome;
}

double EndFit::tidy(double value, const EndMemory& memory) const {
  return sign_ * memory.ties[window_.upper ? 1 : 0][0].tidy(sign_ * value) + 0.0;
}

}  // namespace caltol::detail
