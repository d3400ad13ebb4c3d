#include "posterior/joint.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/parallel.hpp"

namespace caltol::detail {
namespace {

// The integrals of f(s) g(t), s f(s) g(t) and t f(s) g(t) over 0 < t < s < width.
struct Triangle {
  double mass;
  double outer_moment;
  double inner_moment;
};

Triangle triangle(const Segment& f, const Segment& g) {
  const double width = f.width;
  if (f.curvature > 0 || g.curvature > 0) {
    const auto over = [&](const auto& inner) {
      return gauss_legendre([&](double s) { return f.density(s) * inner(s, g.part(0, s)); }, 0,
                            width);
    };
    return {over([](double /*s*/, const Segment& below) { return below.mass(); }),
            over([](double s, const Segment& below) { return s * below.mass(); }),
            over([](double /*s*/, const Segment& below) { return below.moment(); })};
  }
  if (std::max(std::abs(f.slope), std::abs(g.slope)) * width < 1e-7) {
    const double half = f.mass() * g.mass() / 2;
    return {half, half * width * 2 / 3, half * width / 3};
  }
  // Either variable can be integrated first, at the price of a division by its slope. The slopes
  // differ by n * content, so the larger is never small.
  const Segment product{width, f.start * g.start, f.end * g.end, f.slope + g.slope, 0};
  const double both = product.mass();
  const double both_moment = product.moment();
  if (std::abs(g.slope) > std::abs(f.slope)) {
    const double mass = (both - g.start * f.mass()) / g.slope;
    return {mass, (both_moment - g.start * f.moment()) / g.slope, (both_moment - mass) / g.slope};
  }
  const double reach = f.end * g.mass();
  const double mass = (reach - both) / f.slope;
  return {mass, (width * reach - both_moment - mass) / f.slope,
          (f.end * g.moment() - both_moment) / f.slope};
}

}  // namespace

// Sums the probability of upper < lower, and each quantile's moment on that event.
void Joint::cross_overlap(double& lower_moment, double& upper_moment) {
  const std::vector<double>& lower_edges = lower_.edges();
  const std::vector<double>& upper_edges = upper_.edges();
  double at = std::max(lower_edges.front(), upper_edges.front() + shift_);
  double upper_below = 0;
  double upper_moment_below = 0;
  std::size_t j = 0;
  // Only priors can put some of the upper quantile's mass below all of the lower one's.
  for (; j < upper_.segments().size() && upper_edges[j] + shift_ < at; ++j) {
    const Segment& whole = upper_.segments()[j];
    const double start = upper_edges[j] + shift_;
    const Segment part = whole.part(0, std::min(whole.width, at - start));
    upper_below += part.mass();
    upper_moment_below += start * part.mass() + part.moment();
    if (upper_edges[j + 1] + shift_ > at) break;
  }
  for (std::size_t i = lower_.segment_at(at); i < lower_.segments().size();) {
    const Segment& lower = lower_.segments()[i];
    const bool has_upper = j < upper_.segments().size();
    const double upper_start = has_upper ? upper_edges[j] + shift_ : at;
    const double upper_stop = has_upper ? upper_edges[j + 1] + shift_ : infinity;
    const Segment upper = has_upper ? upper_.segments()[j] : Segment{infinity, 0, 0, 0, 0};
    double stop = std::min(lower_edges[i + 1], upper_stop);
    if (lower.curvature > 0 || upper.curvature > 0) {
      // Quadrature also needs the segment that is not curved to be short.
      const double step = 4 / std::max(std::abs(lower.slope), std::abs(upper.slope));
      if (at + step > at) stop = std::min(stop, at + step);
    }
    // The same data value is an edge of both, up to the rounding of the shift.
    const double slack = 1e-15 * (std::abs(stop) + std::abs(shift_));
    const bool ends_lower = lower_edges[i + 1] <= stop + slack;
    const bool ends_upper = upper_stop <= stop + slack;
    if (stop > at) {
      const auto cut = [&](const Segment& whole, double start, bool ends) {
        Segment part =
            whole.part(at - start <= slack ? 0 : at - start, ends ? whole.width : stop - start);
        part.width = stop - at;
        return part;
      };
      const Segment f = cut(lower, lower_edges[i], ends_lower);
      const Segment g = cut(upper, upper_start, ends_upper);
      overlap_.push_back({at, f, g, upper_below, disorder_});
      if (overlap_.size() % 4096 == 0) checkpoint();
      const double f_mass = f.mass();
      const double g_mass = g.mass();
      const Triangle own = f_mass * g_mass > 1e-18 ? triangle(f, g) : Triangle{};
      const double disorder = f_mass * upper_below + own.mass;
      disorder_ += disorder;
      lower_moment += at * disorder + f.moment() * upper_below + own.outer_moment;
      upper_moment += f_mass * upper_moment_below + at * own.mass + own.inner_moment;
      upper_below += g_mass;
      upper_moment_below += at * g_mass + g.moment();
      at = stop;
    }
    if (ends_lower) ++i;
    if (ends_upper) ++j;
  }
}

Built Joint::build(const Knots& knots, Tails tau, double eta, PriorShape lower_prior,
                   PriorShape upper_prior, double depth) {
  if (!order_priors(lower_prior, upper_prior)) return Built::prior_conflict;
  Built built = lower_.build(knots, tau.lower, eta, lower_prior, depth);
  if (built == Built::ok) built = upper_.build(knots, tau.upper, eta, upper_prior, depth);
  if (built != Built::ok) return built;
  shift_ = lower_.to_position(upper_.mode());
  if (!std::isfinite(shift_)) return Built::overflow;
  overlap_.clear();
  disorder_ = 0;
  double lower_moment = 0;
  double upper_moment = 0;
  if (upper_.edges().front() + shift_ < lower_.edges().back())
    cross_overlap(lower_moment, upper_moment);
  if (disorder_ > 1 - 1e-4) return Built::prior_conflict;
  mean_ = {(lower_.mean() - lower_moment) / (1 - disorder_),
           (upper_.mean() + shift_ - upper_moment) / (1 - disorder_)};
  centre_ = mean_.lower / 2 + mean_.upper / 2;
  return std::isfinite(centre_) ? Built::ok : Built::overflow;
}

double Joint::disorder_below(double t) const {
  const auto after = std::ranges::upper_bound(overlap_, t, {}, &Shared::position);
  if (after == overlap_.begin()) return 0;
  const Shared& shared = *(after - 1);
  const double width = std::min(t - shared.position, shared.lower.width);
  const Segment f = shared.lower.part(0, width);
  return shared.disorder_below + f.mass() * shared.upper_below +
         triangle(f, shared.upper.part(0, width)).mass;
}

double Joint::inside(double half_width) const {
  const double from = centre_ - half_width;
  const double to = centre_ + half_width;
  const double lower_inside = lower_.cdf(to) - lower_.cdf(from);
  return (lower_inside * upper_.cdf(to - shift_) - disorder_below(to) + disorder_below(from)) /
         (1 - disorder_);
}

Pair Joint::symmetric(double probability) const {
  const double widest =
      std::max(centre_ - lower_.edges().front(), upper_.edges().back() + shift_ - centre_);
  const double half_width =
      find_root([&](double trial) { return inside(trial) - probability; }, 0, widest);
  return {lower_.to_value(centre_ - half_width), lower_.to_value(centre_ + half_width)};
}

double Joint::density(double lower, double upper) const {
  if (lower >= upper) return 0;
  return (lower_.density(lower_.to_position(lower)) * lower_.eta()) *
         (upper_.density(upper_.to_position(upper)) * upper_.eta()) / (1 - disorder_);
}

double Joint::cdf(double lower, double upper) const {
  if (std::isnan(lower) || std::isnan(upper)) return lower + upper;
  const double t = lower_.to_position(std::min(lower, upper));
  const double product = lower_.cdf(t) * upper_.cdf(upper_.to_position(upper));
  return std::clamp((product - disorder_below(t)) / (1 - disorder_), 0.0, 1.0);
}

Pair Joint::mean() const { return {lower_.to_value(mean_.lower), lower_.to_value(mean_.upper)}; }

}  // namespace caltol::detail
