// A map that forgets its least recently used entry when it is full. The caller locks it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>

namespace caltol::detail {

template <class Key, class Value>
class BoundedCache {
 public:
  explicit BoundedCache(std::size_t capacity) : capacity_(capacity) {}

  const Value* find(const Key& key) {
    const auto found = entries_.find(key);
    if (found == entries_.end()) return nullptr;
    found->second.used = ++clock_;
    return &found->second.value;
  }

  void insert(const Key& key, const Value& value) {
    entries_.insert_or_assign(key, Entry{value, ++clock_});
    if (entries_.size() <= capacity_) return;
    entries_.erase(std::ranges::min_element(entries_, {},
                                            [](const auto& entry) { return entry.second.used; }));
  }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  void clear() { entries_.clear(); }

 private:
  struct Entry {
    Value value;
    std::uint64_t used;
  };

  std::size_t capacity_;
  std::uint64_t clock_ = 0;
  std::map<Key, Entry> entries_;
};

}  // namespace caltol::detail
