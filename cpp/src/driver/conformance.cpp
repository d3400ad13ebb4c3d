// The greatest content whose interval is within a specification, by bisection on a fixed ladder of
// contents. Each rung is calibrated once, and serves every sample that reaches it.
#include "caltol/conformance.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "driver/assumptions.hpp"
#include "driver/batch.hpp"
#include "driver/chosen_samples.hpp"
#include "driver/ladder.hpp"
#include "math/binomial.hpp"
#include "math/normal.hpp"
#include "math/roots.hpp"
#include "runtime/specification.hpp"
#include "runtime/stage.hpp"
#include "sample/float32.hpp"
#include "sample/reading.hpp"

namespace caltol {
namespace detail {
namespace {

// The normal score of a content, in which a limit moves nearly in a straight line.
double score_of(double content, bool two_sided) {
  return normal_quantile(two_sided ? (1 + content) / 2 : content);
}

double content_at(double score, bool two_sided) {
  return two_sided ? 2 * normal_cdf(score) - 1 : normal_cdf(score);
}

// The usual contents, and the request's own. Where a rung costs no simulation, there are more
// between them, which makes normal theory's share exact to five places.
std::vector<double> ladder_of(const Target& target, bool is_fine) {
  constexpr int parts = 8;
  std::vector<double> rungs = usual_contents();
  for (std::size_t i = 0, count = rungs.size(); is_fine && i + 1 < count; ++i) {
    for (int part = 1; part < parts; ++part) {
      const double score =
          std::lerp(score_of(rungs[i], target.two_sided()),
                    score_of(rungs[i + 1], target.two_sided()), static_cast<double>(part) / parts);
      rungs.push_back(content_at(score, target.two_sided()));
    }
  }
  rungs.push_back(target.content);
  std::ranges::sort(rungs);
  rungs.erase(std::unique(rungs.begin(), rungs.end()), rungs.end());
  return rungs;
}

// One sample's search. The rungs from `first` up to `last` are still open.
struct Search {
  std::uint16_t first;
  std::uint16_t last;
  bool has_within = false;              // whether its result holds an interval that is within
  double lower_above = Interval::none;  // the limits at the rung `last`, which are not
  double upper_above = Interval::none;
};

class Ladder {
 public:
  Ladder(const Samples& samples, std::span<const Bounds> specifications, const Request& request,
         const Method& method, const Controls& controls)
      : samples_(samples),
        specifications_(specifications),
        request_(request),
        target_(request),
        procedure_(procedure_for(method)),
        controls_(controls),
        rungs_(ladder_of(target_, !std::holds_alternative<Gibbs>(method) &&
                                      !std::holds_alternative<ExtAl>(method) &&
                                      !any_censored(samples.marks()))),
        reach_(reach_of(request.support, request.transform == Transform::log)),
        searches_(samples.count(), {0, static_cast<std::uint16_t>(rungs_.size())}),
        found_(samples.count()) {}

  // The first rung is the request's, so that the share agrees with its verdict.
  std::vector<Conformance> operator()() {
    Stage stage(1 + static_cast<std::size_t>(std::bit_width(rungs_.size())));
    stage.next_step();
    intervals_.resize(samples_.count());
    fit_batch(samples_, intervals_, {}, request_, *procedure_, controls_);
    const auto asked =
        static_cast<std::uint16_t>(std::ranges::find(rungs_, request_.content) - rungs_.begin());
    for (std::size_t index = 0; index < samples_.count(); ++index)
      learn(index, asked, intervals_[index]);
    do {
      stage.next_step();
      checkpoint();
    } while (fit_middle_rungs());
    for (const double content : rungs_) scores_.push_back(score_of(content, target_.two_sided()));
    parallel_for(samples_.count(), 1 + samples_.count() / 256, [&] {
      return [&](std::size_t index, std::size_t end) {
        for (; index < end; ++index) conclude(index);
      };
    });
    return std::move(found_);
  }

 private:
  [[nodiscard]] Specification specification_of(std::size_t index) const {
    const Bounds bounds = specifications_[specifications_.size() == 1 ? 0 : index];
    return {bounds.low, bounds.high};
  }

  // Fits the middle rung of each open search. Returns false if no search is open.
  bool fit_middle_rungs() {
    std::vector<std::vector<std::size_t>> waiting(rungs_.size());
    for (std::size_t index = 0; index < searches_.size(); ++index) {
      const Search& search = searches_[index];
      if (search.first < search.last)
        waiting[(std::size_t{search.first} + search.last) / 2].push_back(index);
    }
    // A method that draws at random keeps each sample in its place, and so on its own stream.
    const bool is_random = procedure_->cost() != Cost::quick;
    bool any = false;
    Stage stage(static_cast<std::size_t>(
        std::ranges::count_if(waiting, [](const auto& own) { return !own.empty(); })));
    for (std::size_t rung = 0; rung < rungs_.size(); ++rung) {
      if (waiting[rung].empty()) continue;
      any = true;
      stage.next_step();
      Request at_rung = request_;
      at_rung.content = rungs_[rung];
      const Samples chosen = choose_(samples_, waiting[rung], is_random);
      fit_batch(chosen, std::span(intervals_).first(chosen.count()), {}, at_rung, *procedure_,
                controls_);
      for (std::size_t i = 0; i < waiting[rung].size(); ++i) {
        const std::size_t index = waiting[rung][i];
        learn(index, static_cast<std::uint16_t>(rung), intervals_[is_random ? index : i]);
      }
    }
    return any;
  }

  // Narrows a search. Its result keeps the highest fit that is within; failing that, the lowest
  // that has limits, or else the first.
  //
  // A content may also be too low to fit: its quantile may lie among the censored values, or no
  // rate may suit it. Any other failure is that of a content which is too high.
  void learn(std::size_t index, std::uint16_t rung, const Interval& interval) {
    Search& search = searches_[index];
    Conformance& found = found_[index];
    const bool is_within = specification_of(index).is_met(interval.lower, interval.upper, reach_);
    const bool is_first = std::isnan(found.content);
    if (is_within || is_first || (interval.status == Status::ok && !search.has_within))
      found = {.content = rungs_[rung], .interval = interval};
    const bool is_too_low =
        rungs_[rung] < request_.content &&
        (interval.status == Status::too_few_detects || interval.status == Status::no_rate);
    const bool may_be_too_low = is_first && interval.status == Status::too_few_detects;
    if (is_within || is_too_low || may_be_too_low) {
      search.first = static_cast<std::uint16_t>(rung + 1);
      search.has_within = search.has_within || is_within;
    } else {
      search.last = rung;
      search.lower_above = interval.lower;
      search.upper_above = interval.upper;
    }
  }

  // Between the last rung that is within and the next, each limit is taken to move in a straight
  // line. Beyond the data a limit bends outward, so that errs on the low side; within them, it may
  // err either way by less than a rung.
  void conclude(std::size_t index) {
    const Search& search = searches_[index];
    Conformance& found = found_[index];
    if (found.interval.status != Status::ok) return;
    if (is_checked(request_, samples_.count())) {
      found.interval.notes |= family_notes(samples_, index, request_, *procedure_);
    } else {
      add_note(found.interval, Note::unchecked, procedure_->family().has_value());
    }
    if (is_float32(samples_)) hold_float32(found.interval);  // most rungs fit a copy in doubles
    found.share = search.has_within ? found.content : 0;
    if (!search.has_within || std::isnan(search.lower_above)) return;
    const bool on_logs = request_.transform == Transform::log;
    const auto part_to = [&](double bound, double from, double to) {
      const double part =
          on_logs ? std::log(bound / from) / std::log(to / from) : (bound - from) / (to - from);
      return part > 0 ? part : 0;
    };
    const Specification specification = specification_of(index);
    double part = 1 - 1e-9;
    if (std::max(search.lower_above, reach_.low) < specification.low)
      part = std::min(part, part_to(specification.low, found.interval.lower, search.lower_above));
    if (std::min(search.upper_above, reach_.high) > specification.high)
      part = std::min(part, part_to(specification.high, found.interval.upper, search.upper_above));
    const auto within = std::ranges::lower_bound(rungs_, found.content) - rungs_.begin();
    const double score = std::lerp(scores_.begin()[within], scores_[search.last], part);
    found.share = std::max(found.share, content_at(score, target_.two_sided()));
  }

  const Samples& samples_;
  std::span<const Bounds> specifications_;
  const Request& request_;
  Target target_;
  ProcedurePointer procedure_;
  const Controls& controls_;
  std::vector<double> rungs_;
  std::vector<double> scores_;  // of the rungs
  Support reach_;
  std::vector<Search> searches_;
  std::vector<Conformance> found_;
  std::vector<Interval> intervals_;
  ChosenSamples choose_;
};

// The values that may be outside. A censored one may lie anywhere beyond its bound.
std::size_t count_outside(const Samples& samples, std::size_t index, Specification specification,
                          const Request& request) {
  const Support reach = reach_of(request.support, request.transform == Transform::log);
  const std::span<const bool> censored = samples.marks(index).censored;
  std::size_t outside = 0;
  std::size_t place = 0;
  for_each_value(samples[index], [&](double value) {
    const bool is_bound = !censored.empty() && censored[place];
    ++place;
    const double least = is_bound && request.censoring == Censoring::left ? -infinity : value;
    const double most = is_bound && request.censoring == Censoring::right ? infinity : value;
    if (!std::isnan(value) && !specification.is_met(least, most, reach)) ++outside;
  });
  return outside;
}

// Clopper and Pearson's bound. Wilks's limits are fitted only for each sample's size and status.
std::vector<Conformance> by_counting(const Samples& samples, std::span<const Bounds> specifications,
                                     Request request, const Controls& controls) {
  request.side = Side::upper;
  request.coverage = Coverage::content;
  request.checks = false;
  const std::vector<Interval> intervals =
      tolerance_intervals(samples, request, Wilks{.strict = false}, controls);
  std::vector<Conformance> found(samples.count());
  std::map<std::pair<std::size_t, std::size_t>, double> known;
  for (std::size_t index = 0; index < found.size(); ++index) {
    if (index % 1024 == 0) checkpoint();
    const Interval& fitted = intervals[index];
    found[index].interval = {
        .n = fitted.n, .status = fitted.status, .n_censored = fitted.n_censored};
    if (fitted.status != Status::ok) continue;
    const Bounds bounds = specifications[specifications.size() == 1 ? 0 : index];
    const std::size_t outside = count_outside(samples, index, {bounds.low, bounds.high}, request);
    const auto [share, is_new] = known.try_emplace({fitted.n, outside});
    const auto excess = [&](double content) {
      return binomial_cdf(static_cast<double>(outside), static_cast<double>(fitted.n),
                          1 - content) -
             (1 - request.confidence);
    };
    if (is_new && outside < fitted.n) share->second = find_root(excess, 0, 1);
    found[index].share = found[index].content = share->second;
    found[index].n_outside = outside;
  }
  return found;
}

}  // namespace
}  // namespace detail

std::vector<Conformance> conformance(const Samples& samples, std::span<const Bounds> specifications,
                                     const Request& request, const Method& method,
                                     const Controls& controls) {
  using namespace detail;
  require(specifications.size() == 1 || specifications.size() == samples.count(),
          "there must be one specification, or one for each sample");
  for (const Bounds bounds : specifications) Specification{bounds.low, bounds.high}.check();
  require(!request.tails && !request.prediction,
          "a share has no form for unequal tails, or for a prediction");
  const Call call(controls);
  if (std::holds_alternative<Wilks>(method))
    return by_counting(samples, specifications, request, controls);
  return Ladder(samples, specifications, request, method, controls)();
}

Conformance conformance(std::span<const double> x, Bounds specification, double confidence,
                        const Method& method, const Controls& controls) {
  return detail::share_of_one(Samples::one(x), specification, confidence, method, controls);
}

Conformance detail::share_of_one(const Samples& sample, Bounds specification, double confidence,
                                 const Method& method, const Controls& controls) {
  const Request request{.confidence = confidence,
                        .side = Specification{specification.low, specification.high}.side()};
  const Conformance found = conformance(sample, {&specification, 1}, request, method, controls)[0];
  detail::throw_unless_fitted(found.interval, request, method);
  return found;
}

}  // namespace caltol
