#include "pivotal/constants.hpp"

#include <algorithm>
#include <bit>
#include <mutex>
#include <utility>

#include "runtime/shared_cache.hpp"

namespace caltol::detail {
namespace {

using ConstantCache = SharedCache<ConstantKey, Figures>;

// It defines table_rows, in order, and table_entries.
#include "pivotal/constants_table.inc"

const WithoutTable* without_table = nullptr;

}  // namespace

ConstantRow ConstantRow::of(Constant constant, const Target& target, const Family& tails) {
  const bool has_several_new_values = target.future && !target.future->is_one();
  return {constant,          tails.key(),
          target.below,      target.above,
          target.confidence, target.is_stand_in,
          target.coverage,   has_several_new_values ? target.future_key() : 0};
}

std::optional<int> size_code(std::size_t n) {
  constexpr std::size_t every_size_below = 128;
  constexpr int in_an_octave = 16;
  if (n < every_size_below) return static_cast<int>(n);
  const std::size_t spacing = std::max<std::size_t>(1, std::bit_floor(n) / in_an_octave);
  if (n % spacing != 0) return std::nullopt;
  const int octaves = std::countr_zero(std::bit_floor(n) / every_size_below);
  return static_cast<int>(every_size_below + n / spacing) + in_an_octave * (octaves - 1);
}

std::optional<Figures> tabulated(const ConstantKey& key) {
  const auto* row = std::ranges::lower_bound(table_rows, key.row, {}, &TableRow::row);
  const std::optional<int> wanted = size_code(key.n);
  if (row == std::end(table_rows) || row->row != key.row || !wanted || key.seen_gaps > 0)
    return std::nullopt;
  int code = 0;
  for (const TableEntry entry : std::span(table_entries).subspan(row->first_entry, row->entries)) {
    code += entry.size_step;
    if (code > *wanted) break;
    if (code < *wanted) continue;
    if (key.wilks_depth == 0) return Figures{entry.value, entry.detail};
    if (std::cmp_equal(entry.detail, key.wilks_depth)) return Figures{entry.value};
  }
  return std::nullopt;
}

std::optional<Figures> known_constant(const ConstantKey& key) {
  const std::optional<Figures> found = without_table == nullptr ? tabulated(key) : std::nullopt;
  return found ? found : ConstantCache::find(key);
}

Figures constant_for(const ConstantKey& key, const std::function<Figures()>& simulate) {
  if (without_table == nullptr) {
    const std::optional<Figures> found = tabulated(key);
    return found ? *found : ConstantCache::get(key, simulate);
  }
  const Figures found = ConstantCache::get(key, simulate);
  const std::scoped_lock lock(cache_mutex());
  without_table->observe(key, found);
  return found;
}

std::size_t cached_constants() { return ConstantCache::size(); }
void clear_cached_constants() { ConstantCache::clear(); }

WithoutTable::WithoutTable(Observer observer) : observe(std::move(observer)) {
  without_table = this;
}

WithoutTable::~WithoutTable() { without_table = nullptr; }

}  // namespace caltol::detail
