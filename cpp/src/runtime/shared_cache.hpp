// Results of slow functions, kept for the process and shared by its threads.
#pragma once

#include <cstddef>
#include <mutex>
#include <optional>

#include "runtime/bounded_cache.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {

inline constexpr std::size_t cache_capacity = 4096;

// There is one for each pair of types.
template <class Key, class Value>
class SharedCache {
 public:
  static std::optional<Value> find(const Key& key) {
    const std::scoped_lock lock(cache_mutex());
    const Value* known = entries().find(key);
    return known != nullptr ? std::optional(*known) : std::nullopt;
  }

  // The lock is not held while computing. Two threads may then both compute, and they agree.
  template <class F>
  static Value get(const Key& key, const F& compute) {
    if (const std::optional<Value> known = find(key)) return *known;
    note_missed_cache();
    const Value value = compute();
    const std::scoped_lock lock(cache_mutex());
    entries().insert(key, value);
    return value;
  }

  static std::size_t size() {
    const std::scoped_lock lock(cache_mutex());
    return entries().size();
  }

  static void clear() {
    const std::scoped_lock lock(cache_mutex());
    entries().clear();
  }

 private:
  static BoundedCache<Key, Value>& entries() {
    // Never destroyed: a detached thread may still use it while the process exits.
    static auto* const all = new BoundedCache<Key, Value>(cache_capacity);
    return *all;
  }
};

}  // namespace caltol::detail
