#include "runtime/target.hpp"

#include <cmath>

#include "runtime/checks.hpp"

namespace caltol::detail {

namespace {

void check_prediction(const Prediction& prediction, const Request& request) {
  check_count("future", prediction.future, 1, Prediction::most_future);
  check_count("at_least", prediction.at_least.value_or(1), 1,
              static_cast<double>(prediction.future));
  check_count("occasions", prediction.occasions, 1, Prediction::most_occasions);
  check_range("confidence, for a prediction,", request.confidence, 0.5, 0.999);
  require(request.coverage == Coverage::content && !request.tails,
          "prediction limits have equal tails, and no quantile coverage");
  require(!request.serial,
          "prediction limits have no form for serial values, whose next ones depend on the last; a "
          "tolerance interval has");
}

}  // namespace

Target::Target(const Request& request)
    : content(request.content),
      confidence(request.confidence),
      coverage(request.coverage),
      support(request.support),
      censoring(request.censoring),
      serial(request.serial) {
  check_share("confidence", confidence);
  if (request.prediction) {
    check_prediction(*request.prediction, request);
    future.emplace(*request.prediction);
    content = 1 - future->outside_at(1 - confidence);
  }
  check_share("content", content);
  if (!(support.low < support.high)) {
    refuse("support", "be a low bound and a higher one",
           show(support.low) + " and " + show(support.high));
  }
  require(request.transform == Transform::none || support.high > 0,
          "support must reach above 0 for the log transform");
  if (request.side != Side::two_sided) {
    require(coverage == Coverage::content, "coverage can be quantile only when side is two-sided");
    require(!request.tails, "tails can be given only when side is two-sided");
    (request.side == Side::upper ? above : below) = 1 - content;
    return;
  }
  below = above = (1 - content) / 2;
  if (!request.tails) return;
  const Tails given = *request.tails;
  check_tails("tails", given);
  if (std::abs(given.upper - given.lower - content) > 1e-12) {
    refuse("tails", "differ by the content, " + show(content),
           show(given.lower) + " and " + show(given.upper) + " (set content to their difference)");
  }
  if (std::abs(given.lower - below) > 1e-12) {
    below = given.lower;
    above = 1 - given.upper;
  }
}

}  // namespace caltol::detail
