#include "runtime/target.hpp"

#include <cmath>

#include "runtime/checks.hpp"

namespace caltol::detail {

Target::Target(const Request& request)
    : content(request.content),
      confidence(request.confidence),
      coverage(request.coverage),
      support(request.support),
      censoring(request.censoring),
      serial(request.serial) {
  check_share("content", content);
  check_share("confidence", confidence);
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
