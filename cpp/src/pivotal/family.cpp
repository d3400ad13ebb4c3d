#include "pivotal/family.hpp"

#include <bit>
#include <cmath>
#include <string>

#include "kernels/split_mix.hpp"
#include "math/bracket.hpp"
#include "runtime/checks.hpp"

namespace caltol::detail {
namespace {

// Places in a shape's table, counted from its middle. A double near 1 cannot tell probabilities
// apart beyond the first, and many libraries' quantile functions give way beyond the second. Within
// the third, which is 0.018 to 0.982, a flat stretch is taken for a lump.
constexpr auto furthest_read = static_cast<std::size_t>(27 * Shape::steps);
constexpr auto furthest_trusted = static_cast<std::size_t>(14 * Shape::steps);
constexpr auto furthest_rising = static_cast<std::size_t>(4 * Shape::steps);
constexpr std::size_t middle_place = Shape::size / 2;

double level_at(std::size_t place) { return 1 / (1 + std::exp(-Shape::logit(place))); }

// Where the function gives way, the table goes on in a straight line.
Shape::Table tabulate(const QuantileFunction& quantile) {
  require(static_cast<bool>(quantile), "each of the shapes in tails must be a quantile function");
  Shape::Table table{};
  table[middle_place] = quantile(level_at(middle_place));
  for (const bool upward : {true, false}) {
    double step = 0;
    bool is_read = true;
    for (std::size_t distance = 1; distance <= middle_place; ++distance) {
      const std::size_t place = upward ? middle_place + distance : middle_place - distance;
      const double previous = table[upward ? place - 1 : place + 1];
      is_read = is_read && distance <= furthest_read;
      const double value = is_read ? quantile(level_at(place)) : previous + step;
      const double rise = upward ? value - previous : previous - value;
      if (!(std::abs(value) < 1e150 && (distance <= furthest_rising ? rise > 0 : rise >= 0))) {
        if (distance <= furthest_trusted) {
          refuse("tails", "be continuous distributions, whose quantiles are finite and rise",
                 show(value) + " at a probability of " + show(level_at(place)) + ", beside " +
                     show(previous));
        }
        is_read = false;
      }
      table[place] = is_read ? value : previous + step;
      step = table[place] - previous;
    }
  }
  return table;
}

}  // namespace

std::vector<double> tabulated_levels() {
  std::vector<double> levels;
  for (std::size_t place = middle_place - furthest_read; place <= middle_place + furthest_read;
       ++place) {
    levels.push_back(level_at(place));
  }
  return levels;
}

Family::Family(const Pivotal& options)
    : tails_(options.tails), key_(static_cast<std::uint64_t>(options.tails)) {
  if (options.shapes.empty()) return;
  check_count("the number of distributions in tails", options.shapes.size(), 1, most_shapes);
  std::vector<Shape> own;
  own.reserve(2 * options.shapes.size());
  for (const QuantileFunction& quantile : options.shapes) {
    const Shape::Table table = tabulate(quantile);
    for (const double value : table) key_ = split_mix(key_ ^ std::bit_cast<std::uint64_t>(value));
    own.emplace_back(table);
    own.push_back(own.back().mirrored());
  }
  own_ = std::make_shared<const std::vector<Shape>>(std::move(own));
}

Family Family::lot_effects() {
  Family family(Pivotal{TailWeight::normal});
  family.is_lot_effects_ = true;
  family.key_ = UINT8_MAX;
  return family;
}

Family Family::mirrored(bool turn) const {
  Family family = *this;
  if (own_ && turn) family.is_turned_ = !is_turned_;
  return family;
}

std::vector<const Shape*> Family::shapes(bool mirrors) const {
  std::vector<const Shape*> found;
  if (own_) {
    for (std::size_t i = is_turned_ ? 1 : 0; i < own_->size(); i += 2) found.push_back(&(*own_)[i]);
    return found;
  }
  const CommonShapes& common = common_shapes();
  const auto add_skewed = [&](const Skewed& shape) {
    found.push_back(&shape.right);
    if (mirrors) found.push_back(&shape.left);
  };
  found = {&common.uniform, &common.normal};
  if (is_lot_effects_) found.push_back(&common.logistic);
  if (tails_ == TailWeight::normal) return found;
  add_skewed(common.exponential);
  if (tails_ == TailWeight::light) {
    found.push_back(&common.laplace);
    return found;
  }
  add_skewed(common.pareto);
  found.push_back(&common.student);
  if (tails_ == TailWeight::heavy) return found;
  found.push_back(&extreme_shapes().cauchy);
  add_skewed(extreme_shapes().pareto);
  add_skewed(extreme_shapes().lognormal);
  return found;
}

}  // namespace caltol::detail
