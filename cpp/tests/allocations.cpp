// Replaces the global allocator with one that counts.
#include <atomic>
#include <cstdlib>
#include <new>

#include "testing.hpp"

namespace {

std::atomic<std::size_t> count{0};

}  // namespace

std::size_t allocations() { return count; }

void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++count;
  return std::malloc(size > 0 ? size : 1);
}

void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
