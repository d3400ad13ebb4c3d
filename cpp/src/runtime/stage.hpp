// How far a thread has come through its nested loops, for a display while a call calibrates.
#pragma once

#include <cstddef>

namespace caltol::detail {

// A loop of known length, for the object's lifetime. A stage within it fills its present step.
class Stage {
 public:
  explicit Stage(std::size_t length);
  ~Stage();
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  void begin_step(std::size_t start, std::size_t size) {
    start_ = start;
    size_ = size;
  }
  void next_step(std::size_t size = 1) { begin_step(start_ + size_, size); }

  // Of all this thread's stages, from 0 to 1.
  static double share_done();

 private:
  const Stage* outer_;
  std::size_t length_;
  std::size_t start_ = 0;
  std::size_t size_ = 0;
};

}  // namespace caltol::detail
