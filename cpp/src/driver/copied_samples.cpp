#include "driver/copied_samples.hpp"

#include "sample/reading.hpp"

namespace caltol::detail {

CopiedSamples::CopiedSamples(const Samples& original,
                             const std::function<void(std::span<double>)>& change)
    : original_(original), offsets_(original.count() + 1) {
  for (std::size_t i = 0; i < original.count(); ++i)
    offsets_[i + 1] = offsets_[i] + original[i].size;
  values_.resize(offsets_.back());
  const std::size_t grain = 1 + 16384 * offsets_.size() / (offsets_.back() + 1);
  parallel_for(original.count(), grain, [&] {
    return [&](std::size_t index, std::size_t end) {
      for (; index < end; ++index) {
        const Samples::View view = original[index];
        const std::span copy(values_.data() + offsets_[index], view.size);
        gather(view, view.size, copy.data(), 1);
        change(copy);
      }
    };
  });
}

Samples CopiedSamples::samples() const {
  const Samples::Marks all = original_.marks();
  const Samples::Marks first = original_.marks(0);
  const auto from_first = [&]<class T>(std::span<T> marks, std::span<T> start) {
    return marks.empty() ? marks : std::span<T>(start.data(), values_.size());
  };
  return Samples::ragged(values_, offsets_)
      .with({from_first(all.censored, first.censored), from_first(all.lots, first.lots)});
}

}  // namespace caltol::detail
