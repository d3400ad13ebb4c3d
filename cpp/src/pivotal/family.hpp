// The sets of reference shapes.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "caltol/methods.hpp"
#include "pivotal/shapes.hpp"

namespace caltol::detail {

// The probabilities at which a caller's quantile function is read, in increasing order.
std::vector<double> tabulated_levels();

class Family {
 public:
  // Throws std::invalid_argument if the caller's own shapes cannot be simulated.
  explicit Family(const Pivotal& options);

  // Uniform, normal and logistic.
  static Family lot_effects();

  // Of the negated populations. A named set holds its own mirror images, and stays as it is.
  [[nodiscard]] Family mirrored(bool turn = true) const;

  // With `mirrors`, a named set has its skewed shapes both ways round: a limit may face either
  // tail.
  [[nodiscard]] std::vector<const Shape*> shapes(bool mirrors) const;

  // Equal for equal sets of shapes.
  [[nodiscard]] std::uint64_t key() const { return key_ + (is_turned_ ? 1 : 0); }

  // Whether it is a named set that leaves out wide lognormals.
  [[nodiscard]] bool is_narrower_than_extreme() const {
    return !own_ && tails_ != TailWeight::extreme;
  }

 private:
  TailWeight tails_;
  bool is_lot_effects_ = false;
  bool is_turned_ = false;
  std::shared_ptr<const std::vector<Shape>> own_;  // each is followed by its mirror image
  std::uint64_t key_;
};

}  // namespace caltol::detail
