#include "sample/sorting.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <memory>
#include <utility>

#include "math/random.hpp"
#include "runtime/parallel.hpp"

namespace caltol::detail {
namespace {

// Moves the values that satisfy `goes_first` to the front, without branching on them. Any `marks`
// move with them.
template <class Predicate, class... Marks>
std::size_t partition(std::span<double> values, const Predicate& goes_first, Marks... marks) {
  constexpr std::size_t block = 1U << 20U;
  std::size_t front = 0;
  for (std::size_t start = 0; start < values.size(); start += block) {
    if (values.size() > block / 16) checkpoint();
    const std::size_t stop = std::min(values.size(), start + block);
    for (std::size_t i = start; i < stop; ++i) {
      const double value = values[i];
      values[i] = values[front];
      values[front] = value;
      (std::swap(marks[i], marks[front]), ...);
      front += goes_first(value) ? 1U : 0U;
    }
  }
  return front;
}

// The middle one of three.
double pivot_of(std::span<const double> values, Random& random) {
  std::array<double, 3> picks{};
  for (double& pick : picks) pick = values[random.bits() % values.size()];
  return std::max(std::min(picks[0], picks[1]), std::min(std::max(picks[0], picks[1]), picks[2]));
}

// Quicksort that skips the parts outside [first, last). Random pivots keep any order of the input
// from being slow, and values equal to a pivot are set aside, so ties are fast too.
void quicksort(std::span<double> values, std::size_t first, std::size_t last, Random& random) {
  while (first < last && values.size() > 24) {
    const double pivot = pivot_of(values, random);
    std::size_t split = partition(values, [pivot](double value) { return value < pivot; });
    if (split == 0) {
      split = partition(values, [pivot](double value) { return !(value > pivot); });
    } else {
      quicksort(values.first(split), first, std::min(last, split), random);
    }
    values = values.subspan(split);
    first -= std::min(first, split);
    last -= std::min(last, split);
  }
  if (first < last) std::ranges::sort(values);
}

// The same on pairs, in full.
void quicksort_marked(std::span<double> values, std::span<double> marks, Random& random) {
  while (values.size() > 12) {
    const double pivot = pivot_of(values, random);
    std::size_t split = partition(values, [pivot](double value) { return value < pivot; }, marks);
    if (split == 0) {
      split = partition(values, [pivot](double value) { return !(value > pivot); }, marks);
      quicksort(marks.first(split), 0, split, random);
    } else {
      quicksort_marked(values.first(split), marks.first(split), random);
    }
    values = values.subspan(split);
    marks = marks.subspan(split);
  }
  for (std::size_t next = 1; next < values.size(); ++next) {
    const std::pair inserted{values[next], marks[next]};
    std::size_t place = next;
    for (; place > 0 && inserted < std::pair{values[place - 1], marks[place - 1]}; --place) {
      values[place] = values[place - 1];
      marks[place] = marks[place - 1];
    }
    values[place] = inserted.first;
    marks[place] = inserted.second;
  }
}

}  // namespace

// Batcher's merge exchange (Knuth, The Art of Computer Programming, section 5.2.2).
std::vector<Comparator> sorting_network(std::size_t size) {
  std::vector<Comparator> network;
  const auto levels = static_cast<std::size_t>(std::bit_width(size));
  network.reserve(size * levels * levels / 4);
  const std::size_t half = std::bit_ceil(size) / 2;
  for (std::size_t bit = half; bit > 0; bit /= 2) {
    const auto pass = [&](std::size_t distance, std::size_t wanted) {
      for (std::size_t block = wanted; block + distance < size; block += 2 * bit) {
        for (std::size_t i = block; i < std::min(block + bit, size - distance); ++i) {
          network.push_back({static_cast<std::uint16_t>(i * lanes),
                             static_cast<std::uint16_t>((i + distance) * lanes)});
        }
      }
    };
    pass(bit, 0);
    for (std::size_t span = half; span > bit; span /= 2) pass(span - bit, bit);
  }
  return network;
}

std::span<const Comparator> padded_network(std::size_t padded) {
  // They are never destroyed: a detached thread may still use one while the process exits.
  static std::array<std::atomic<const std::vector<Comparator>*>, largest_network / padding_step>
      kept{};
  auto& slot = kept.at(padded / padding_step - 1);
  const std::vector<Comparator>* known = slot;
  if (known != nullptr) return *known;
  auto made = std::make_unique<const std::vector<Comparator>>(sorting_network(padded));
  return slot.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
}

void prune_network(std::vector<Comparator>& network, std::span<const std::size_t> ranks) {
  std::array<bool, largest_network> matters{};
  for (const std::size_t rank : ranks) matters[rank] = true;
  auto kept = network.end();
  for (auto step = network.rbegin(); step != network.rend(); ++step) {
    if (!matters[step->low / lanes] && !matters[step->high / lanes]) continue;
    matters[step->low / lanes] = matters[step->high / lanes] = true;
    *--kept = *step;
  }
  network.erase(network.begin(), kept);
}

void sort_ranks(std::span<double> values, std::size_t first, std::size_t last) {
  Random random(values.size());
  quicksort(values, first, last, random);
}

void sort_marked(std::span<double> values, std::span<double> marks) {
  Random random(values.size());
  quicksort_marked(values, marks, random);
}

}  // namespace caltol::detail
