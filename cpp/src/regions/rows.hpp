// A region's rows, read in place a block at a time.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "caltol/request.hpp"
#include "caltol/rows.hpp"
#include "math/matrix.hpp"

namespace caltol::detail {

// It keeps a reference to the table. Values are read as (x - centre) / unit, or the same of log x.
class RegionRows {
 public:
  // Leaves out or refuses the rows with a NaN, and sets the centre to the mean.
  RegionRows(const Rows& x, NanPolicy nan_policy, bool on_logs);

  [[nodiscard]] std::size_t size() const { return chosen_ ? chosen_->size() : x_.count; }
  [[nodiscard]] std::size_t columns() const { return x_.columns; }

  // Moves `count` rows, chosen by the seed, into a table of their own. Both get its mean as centre.
  RegionRows split(std::size_t count, std::uint64_t seed);

  [[nodiscard]] bool is_constant(std::size_t column) const { return unit[column] == 0; }
  [[nodiscard]] double first_value(std::size_t column) const { return x_(row_at(0), column); }

  // Up to `most` values of a column, evenly spaced, as they were given.
  [[nodiscard]] std::vector<double> spaced_values(std::size_t column, std::size_t most) const;

  // Calls visit(block, first row, sums) for every block, and returns the total of `count` sums.
  // That does not depend on the number of threads. `visit` may change the block.
  using Visit = std::function<void(Matrix&, std::size_t, std::span<double>)>;
  std::vector<double> for_blocks(std::size_t count, const Visit& visit) const;

  std::vector<double> centre;
  std::vector<double> unit;  // the mean distance from the first row; 0 for a constant column

 private:
  [[nodiscard]] std::size_t row_at(std::size_t place) const {
    return chosen_ ? (*chosen_)[place] : place;
  }
  void load(std::size_t first, std::size_t count, Matrix& block) const;
  bool find_centre();

  const Rows& x_;
  bool on_logs_;
  std::optional<std::vector<std::size_t>> chosen_;  // empty for all rows
};

}  // namespace caltol::detail
