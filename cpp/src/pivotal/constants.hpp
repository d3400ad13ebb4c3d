// The default's simulated constants. Those of the usual requests come from a table, and the others
// from a simulation, whose result is then cached. Both give the same whole numbers.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "pivotal/family.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

enum class Constant : std::uint8_t { lambda, gap_threshold, prediction_level };

// All that a constant depends on, besides the sample size.
struct ConstantRow {
  static ConstantRow of(Constant constant, const Target& target, const Family& tails);

  Constant constant;
  std::uint64_t tails;  // Family::key
  double below;
  double above;
  double confidence;
  bool is_stand_in = false;
  Coverage coverage = Coverage::content;
  std::size_t future = 0;  // FutureValues::key, or 0 for one new value or none

  auto operator<=>(const ConstantRow&) const = default;
};

struct ConstantKey {
  ConstantRow row;
  std::size_t n;
  std::size_t seen_gaps = 0;    // if censoring cuts the window; else 0
  std::size_t wilks_depth = 0;  // for a gap's threshold; else 0

  auto operator<=>(const ConstantKey&) const = default;
};

// What a simulation found. The file that simulates each constant says what these count.
struct Figures {
  std::int32_t value;
  std::int32_t spare_misses = 0;  // for lambda

  bool operator==(const Figures&) const = default;
};

// From the table or the cache, if either has it.
std::optional<Figures> known_constant(const ConstantKey& key);

Figures constant_for(const ConstantKey& key, const std::function<Figures()>& simulate);

std::size_t cached_constants();
void clear_cached_constants();

// The table's layout, which cpp/tools/tabulate.cpp writes.
struct TableEntry {
  std::int16_t size_step;  // the size's code, less that of the entry before
  std::int16_t value;
  std::int16_t detail;  // Wilks's depth for a gap's threshold, and else the spare misses
};

struct TableRow {
  ConstantRow row;
  std::uint32_t first_entry;
  std::uint32_t entries;
};

// The sizes that are simulated are those under 128, and above that at most 16 to an octave. This
// numbers them in order, and is empty for any other.
std::optional<int> size_code(std::size_t n);

std::optional<Figures> tabulated(const ConstantKey& key);

// While an object of this type lives, the table is not used, and the observer is told of every
// constant that is asked for. It is for the tool that writes the table, and the tests that check
// it: no other call may be running when it is made or destroyed.
class WithoutTable {
 public:
  using Observer = std::function<void(const ConstantKey&, Figures)>;

  explicit WithoutTable(Observer observer);
  ~WithoutTable();
  WithoutTable(const WithoutTable&) = delete;
  WithoutTable& operator=(const WithoutTable&) = delete;

  const Observer observe;  // called under the caches' lock
};

}  // namespace caltol::detail
