#include "runtime/stage.hpp"

#include <algorithm>

namespace caltol::detail {
namespace {

thread_local const Stage* innermost_stage = nullptr;

}  // namespace

Stage::Stage(std::size_t length) : outer_(innermost_stage), length_(length) {
  innermost_stage = this;
}

Stage::~Stage() { innermost_stage = outer_; }

double Stage::share_done() {
  double share = 0;
  for (const Stage* stage = innermost_stage; stage != nullptr; stage = stage->outer_) {
    const double done =
        static_cast<double>(stage->start_) + share * static_cast<double>(stage->size_);
    share = std::min(1.0, done / static_cast<double>(std::max<std::size_t>(stage->length_, 1)));
  }
  return share;
}

}  // namespace caltol::detail
