// The verdict on each new value, for intervals, bands and regions.
#include "caltol/applying.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <memory>
#include <variant>

#include "applying/excess.hpp"
#include "driver/alternatives.hpp"
#include "runtime/parallel.hpp"
#include "runtime/specification.hpp"

namespace caltol {
namespace detail {
namespace {

constexpr LimitPair no_limits{Interval::none, Interval::none};

// A one-sided limit that censoring hides is given as open, and can judge nothing.
bool hides_its_only_limit(bool has_hidden_limit, const Request& request) {
  return has_hidden_limit && request.side != Side::two_sided;
}

LimitPair limits_of(const Interval& interval, const Request& request) {
  if (hides_its_only_limit(interval.has(Note::hidden), request)) return no_limits;
  return {interval.lower - interval.slack, interval.upper + interval.slack};
}

// Compares one value with one pair of limits.
class Judge {
 public:
  Judge(const NewValues& values, const Request& request, std::size_t verdicts)
      : values_(values), reach_(reach_of(request.support, request.transform == Transform::log)) {
    for (const std::span<const bool> flags : {values.below_bound, values.above_bound})
      require(flags.empty() || flags.size() == values.values.size,
              "censored must have a flag for each value");
    require(verdicts == values.values.size, "verdicts must have one element for each value");
  }

  // Calls limits_at(i) for the limits of value i.
  template <class LimitsAt>
  void operator()(const LimitsAt& limits_at, std::span<Verdict> verdicts) const {
    constexpr std::size_t grain = 1U << 16U;
    std::visit(
        [&](const auto* data) {
          parallel_for(verdicts.size(), grain, [&] {
            return [&](std::size_t i, std::size_t end) {
              for (; i < end; ++i) {
                const auto value = data[static_cast<std::ptrdiff_t>(i) * values_.values.stride];
                verdicts[i] = verdict_on(value, i, limits_at(i));
              }
            };
          });
        },
        values_.values.data);
  }

 private:
  static double in_precision_of(double /*value*/, double limit) { return limit; }
  static double in_precision_of(float /*value*/, double limit) {
    return std::abs(limit) <= std::numeric_limits<float>::max() ? static_cast<float>(limit) : limit;
  }

  template <class Real>
  [[nodiscard]] Verdict verdict_on(Real value, std::size_t i, LimitPair limits) const {
    if (std::isnan(value)) return Verdict::missing;
    if (std::isnan(limits.lower)) return Verdict::no_limits;
    const double lower = in_precision_of(value, limits.lower);
    const double upper = in_precision_of(value, limits.upper);
    if (!values_.below_bound.empty() && values_.below_bound[i]) {
      if (limits.lower <= reach_.low) return value <= upper ? Verdict::inside : Verdict::unknown;
      return value <= lower ? Verdict::outside : Verdict::unknown;
    }
    if (!values_.above_bound.empty() && values_.above_bound[i]) {
      if (limits.upper >= reach_.high) return value >= lower ? Verdict::inside : Verdict::unknown;
      return value >= upper ? Verdict::outside : Verdict::unknown;
    }
    return value >= lower && value <= upper ? Verdict::inside : Verdict::outside;
  }

  const NewValues& values_;
  Support reach_;
};

// How many values have each verdict.
class Counts {
 public:
  void add(Verdict verdict) { ++counts_[static_cast<std::size_t>(verdict)]; }

  [[nodiscard]] Tally tally() const {
    const std::size_t unknown = of(Verdict::unknown) + of(Verdict::no_limits);
    return {of(Verdict::inside) + of(Verdict::outside) + unknown, of(Verdict::outside), unknown};
  }

 private:
  [[nodiscard]] std::size_t of(Verdict verdict) const {
    return counts_[static_cast<std::size_t>(verdict)];
  }

  std::array<std::size_t, static_cast<std::size_t>(Verdict::no_limits) + 1> counts_{};
};

Counts counts_of(std::span<const Verdict> verdicts) {
  Counts counts;
  for (const Verdict verdict : verdicts) counts.add(verdict);
  return counts;
}

Tally tally_of(std::span<const Verdict> verdicts, const Request& request, FittedSize fitted) {
  Tally tally = counts_of(verdicts).tally();
  const Target target(request);
  ExcessTest{target}(tally, fitted);
  return tally;
}

Verdict on_incomplete_row(const Region& region, const Rows& points, std::size_t row) {
  Verdict verdict = Verdict::missing;
  for (std::size_t j = 0; j < points.columns; ++j) {
    const double value = points(row, j);
    if (value < region.lower()[j] || value > region.upper()[j]) return Verdict::outside;
    if (!std::isnan(value)) verdict = Verdict::unknown;
  }
  return verdict;
}

}  // namespace
}  // namespace detail

std::vector<Tally> apply_limits(std::span<const Interval> intervals, const Request& request,
                                const NewValues& values, std::span<const std::uint32_t> places,
                                std::span<Verdict> verdicts, const Controls& controls) {
  using namespace detail;
  const Target target(request);
  const Judge judge(values, request, verdicts.size());
  require(places.size() == verdicts.size() || (places.empty() && intervals.size() == 1),
          "places must have one element for each value");
  const Call call(controls);
  // The limits alone fit the CPU's cache far better than the intervals. The last is for no sample.
  std::vector<LimitPair> limits(intervals.size() + 1, no_limits);
  for (std::size_t i = 0; i < intervals.size(); ++i) limits[i] = limits_of(intervals[i], request);
  const auto place_of = [&](std::size_t i) -> std::size_t {
    return places.empty() ? 0 : std::min<std::size_t>(places[i], intervals.size());
  };
  judge(
      [&](std::size_t i) {
        require(place_of(i) < intervals.size() || places[i] == no_sample,
                "each of places must be the index of an interval, or no_sample");
        return limits[place_of(i)];
      },
      verdicts);
  std::vector<Counts> counts(limits.size());
  for (std::size_t i = 0; i < verdicts.size(); ++i) counts[place_of(i)].add(verdicts[i]);
  std::vector<Tally> tallies(intervals.size());
  parallel_for(tallies.size(), 1024, [&] {
    return [&, test = ExcessTest(target)](std::size_t i, std::size_t end) mutable {
      for (; i < end; ++i) {
        const Interval& interval = intervals[i];
        tallies[i] = counts[i].tally();
        if (std::isnan(limits[i].lower)) continue;
        test(tallies[i],
             {interval.n, interval.effective_n > 0 ? interval.effective_n : interval.n});
      }
    };
  });
  return tallies;
}

Tally apply_limits(const Band& band, const Request& request, const Rows& x, const NewValues& y,
                   std::span<Verdict> verdicts, const Controls& controls) {
  using namespace detail;
  const Judge judge(y, request, verdicts.size());
  if (x.count != y.values.size) {
    refuse("x and y", "have the same length",
           std::to_string(x.count) + " and " + std::to_string(y.values.size));
  }
  std::vector<Band::Limits> limits(x.count);
  band(x, limits, controls);
  const Call call(controls);
  if (hides_its_only_limit(band.has(BandNote::hidden), request)) {
    judge([](std::size_t /*i*/) { return no_limits; }, verdicts);
    return counts_of(verdicts).tally();
  }
  judge([&](std::size_t i) { return LimitPair{limits[i].lower, limits[i].upper}; }, verdicts);
  // A band keeps no effective sample size, so each lot counts as one value.
  return tally_of(verdicts, request, {band.n(), band.n_lots() > 0 ? band.n_lots() : band.n()});
}

Tally apply_limits(const Region& region, const Request& request, const Rows& points,
                   std::span<Verdict> verdicts, const Controls& controls) {
  using namespace detail;
  require(verdicts.size() == points.count, "verdicts must have one element for each row");
  const auto inside = std::make_unique<bool[]>(points.count);  // NOLINT(*-avoid-c-arrays)
  region.contains(points, {inside.get(), points.count}, controls);
  for (std::size_t row = 0; row < points.count; ++row) {
    verdicts[row] = inside[row] ? Verdict::inside : Verdict::outside;
    for (std::size_t j = 0; !inside[row] && j < points.columns; ++j) {
      if (!std::isnan(points(row, j))) continue;
      verdicts[row] = on_incomplete_row(region, points, row);
      break;
    }
  }
  return tally_of(verdicts, request, {region.n(), region.n()});
}

}  // namespace caltol
