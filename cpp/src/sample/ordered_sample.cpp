#include "sample/ordered_sample.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "caltol/errors.hpp"
#include "math/random.hpp"
#include "math/roots.hpp"
#include "runtime/checks.hpp"
#include "sample/reading.hpp"
#include "sample/sorting.hpp"

namespace caltol::detail {
namespace {

// Grows in steps, since touching gigabytes of new memory takes long enough to need a checkpoint.
void resize(std::vector<double>& values, std::size_t size) {
  if (size > values.capacity()) values = {};
  values.reserve(size);
  while (values.size() + (1U << 22U) < size) {
    values.resize(values.size() + (1U << 22U));
    checkpoint();
  }
  values.resize(size);
}

}  // namespace

void OrderedSample::assign(SortedLane lane, const double* marks) {
  lane_ = lane.values;
  marks_ = marks;
  mark_step_ = lanes;
  size_ = lane.n;
  min_ = lane.min();
  max_ = lane.max();
  is_sorted_ = false;
}

void OrderedSample::assign_sorted(std::span<const double> sorted) {
  lane_ = marks_ = nullptr;
  copy_.assign(sorted.begin(), sorted.end());
  values_ = copy_;
  size_ = sorted.size();
  min_ = sorted.front();
  max_ = sorted.back();
  is_sorted_ = true;
}

bool OrderedSample::assign(const Samples::View& view, const Samples::Marks& marks,
                           Censoring censoring, std::size_t n, bool serial) {
  if (!assign(view, n)) return false;
  resize(mark_copy_, n);
  gather_marks(view, marks, censoring, serial, n, mark_copy_.data(), 1);
  sort_marked(working_copy(), mark_copy_);
  is_sorted_ = true;
  marks_ = mark_copy_.data();
  mark_step_ = 1;
  return true;
}

bool OrderedSample::assign(const Samples::View& view, std::size_t n) {
  lane_ = marks_ = nullptr;
  size_ = n;
  is_sorted_ = false;
  windows_.clear();
  const auto* const* doubles = std::get_if<const double*>(&view.data);
  if (doubles != nullptr && view.stride == 1 && view.size == n) {
    values_ = {*doubles, n};
  } else {
    resize(copy_, n);
    gather(view, n, copy_.data(), 1);
    values_ = copy_;
  }
  // Four accumulators of each kind, so that an element does not wait for the one before it.
  std::array<double, 4> low{infinity, infinity, infinity, infinity};
  std::array<double, 4> high{-infinity, -infinity, -infinity, -infinity};
  std::array<double, 4> zero{};
  in_blocks(values_, [&](std::span<const double> block) {
    const auto take = [&](std::size_t slot, double value) {
      low[slot] = std::min(low[slot], value);
      high[slot] = std::max(high[slot], value);
      zero[slot] += value * 0;
    };
    std::size_t i = 0;
    for (; i + 4 <= block.size(); i += 4) {
      for (std::size_t slot = 0; slot < 4; ++slot) take(slot, block[i + slot]);
    }
    for (; i < block.size(); ++i) take(0, block[i]);
  });
  min_ = std::ranges::min(low);
  max_ = std::ranges::max(high);
  return zero[0] + zero[1] + zero[2] + zero[3] == 0;
}

double OrderedSample::at(std::size_t rank) {
  if (lane_ != nullptr) return lane_[rank * lanes];
  if (rank == 0) return min_;
  return rank + 1 == size_ ? max_ : ranks(rank, rank + 1)[0];
}

std::size_t OrderedSample::count_beyond(double limit, bool upper) {
  const auto is_beyond = [&](double value) { return upper ? value > limit : value < limit; };
  std::size_t count = 0;
  if (!is_beyond(upper ? max_ : min_)) return 0;
  if (lane_ != nullptr || is_sorted_) {
    while (count < size_ && is_beyond(at(upper ? size_ - 1 - count : count))) ++count;
    return count;
  }
  for (const Window& window : windows_) {
    if (is_beyond(window.values.front()) == is_beyond(window.values.back())) continue;
    const auto seen = static_cast<std::size_t>(std::ranges::count_if(window.values, is_beyond));
    return seen + (upper ? size_ - window.first - window.values.size() : window.first);
  }
  in_blocks(values_, [&](std::span<const double> block) {
    count += static_cast<std::size_t>(std::ranges::count_if(block, is_beyond));
  });
  return count;
}

std::span<double> OrderedSample::working_copy() {
  if (values_.data() != copy_.data()) {
    resize(copy_, size_);
    gather({values_.data(), size_, 1}, size_, copy_.data(), 1);
    values_ = copy_;
  }
  return copy_;
}

// The idea of Floyd and Rivest (1975): a small random subsample gives two values that almost
// surely enclose the window, and one pass keeps only what lies between them. Values equal to
// either bound are counted, not kept, so that heavy ties take no memory.
bool OrderedSample::select_by_filter(Window& window, std::size_t last) const {
  const auto n = static_cast<double>(size_);
  std::vector<double> subsample(static_cast<std::size_t>(std::cbrt(n * n)));
  Random random(size_);
  for (double& value : subsample) value = values_[random.bits() % size_];
  const auto count = static_cast<double>(subsample.size());
  const auto bound = [&](std::size_t rank, double direction) {
    const double share = static_cast<double>(rank) / n;
    const double place =
        count * share + direction * (4 * std::sqrt(count * share * (1 - share)) + 3);
    if (place < 0 || place >= count) return direction < 0 ? min_ : max_;
    const auto index = static_cast<std::size_t>(place);
    sort_ranks(subsample, index, index + 1);
    return subsample[index];
  };
  const double low = bound(window.first, -1);
  const double high = bound(last, 1);

  std::size_t under = 0;
  std::size_t at_low = 0;
  std::size_t at_high = 0;
  std::vector<double> kept;
  std::array<double, 512> inside{};
  in_blocks(values_, [&](std::span<const double> block) {
    for (std::size_t start = 0; start < block.size(); start += inside.size()) {
      std::size_t found = 0;
      std::size_t below = 0;
      for (const double value :
           block.subspan(start, std::min(inside.size(), block.size() - start))) {
        const auto is_below = static_cast<std::size_t>(value < low);
        inside[found] = value;
        found += static_cast<std::size_t>(value <= high) - is_below;
        below += is_below;
      }
      under += below;
      for (const double value : std::span(inside).first(found)) {
        if (value == low) {
          ++at_low;
        } else if (value == high) {
          ++at_high;
        } else {
          kept.push_back(value);
        }
      }
    }
  });
  const std::size_t start = under + at_low;
  const std::size_t stop = start + kept.size();
  if (under > window.first || stop + at_high < last) return false;
  sort_ranks(kept, std::clamp(window.first, start, stop) - start,
             std::clamp(last, start, stop) - start);
  for (std::size_t rank = window.first; rank < last; ++rank) {
    window.values.push_back(rank < start ? low : rank < stop ? kept[rank - start] : high);
  }
  return true;
}

std::span<const double> OrderedSample::ranks(std::size_t first, std::size_t last) {
  if (lane_ != nullptr && !is_sorted_) {
    copy_.resize(size_);
    for (std::size_t rank = 0; rank < size_; ++rank) copy_[rank] = lane_[rank * lanes];
    is_sorted_ = true;
  }
  if (!is_sorted_ && last - first > size_ / 4) {
    sort_ranks(working_copy(), 0, size_);
    is_sorted_ = true;
  }
  if (is_sorted_) return std::span(copy_).subspan(first, last - first);

  auto window = std::ranges::find_if(windows_, [&](const Window& known) {
    return known.first <= first && last <= known.first + known.values.size();
  });
  if (window == windows_.end()) {
    constexpr std::size_t margin = 4;  // neighbouring ranks tend to be wanted next
    Window found{first - std::min(first, margin), {}};
    const std::size_t stop = std::min(size_, last + margin);
    if (!select_by_filter(found, stop)) {
      const std::span<double> all = working_copy();
      sort_ranks(all, found.first, stop);
      const auto part = all.subspan(found.first, stop - found.first);
      found.values.assign(part.begin(), part.end());
    }
    window = windows_.insert(window, std::move(found));
  }
  return std::span(window->values).subspan(first - window->first, last - first);
}

std::vector<double> sorted_copy(std::span<const double> x) {
  if (x.empty()) throw SampleTooSmallError("x is empty; at least 1 value is needed", 1);
  std::vector<double> sorted;
  sorted.reserve(x.size());
  for_each_value({x.data(), x.size(), 1}, [&](double value) {
    if (!std::isfinite(value)) {
      require(false, std::isnan(value) ? "x contains NaN" : "x contains an infinite value");
    }
    sorted.push_back(value);
  });
  sort_ranks(sorted, 0, sorted.size());
  return sorted;
}

}  // namespace caltol::detail
