#include "sample/grouping.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <memory>
#include <numeric>
#include <utility>

#include "runtime/checks.hpp"
#include "runtime/parallel.hpp"
#include "sample/reading.hpp"

namespace caltol::detail {
namespace {

constexpr std::size_t chunk = 1U << 16U;
constexpr Code no_code = std::numeric_limits<Code>::max();

template <class Word>
std::uint64_t word_at(const char* bytes) {
  Word word{};
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

// The first and last eight bytes, which with its size are the whole of most labels.
struct Digest {
  explicit Digest(Label label) : size_and_kind(label.text.size() << 8U | label.kind) {
    const std::string_view text = label.text;
    const std::size_t size = text.size();
    const char* bytes = text.data();
    if (size >= 8) {
      head = word_at<std::uint64_t>(bytes);
      tail = word_at<std::uint64_t>(bytes + size - 8);
    } else if (size >= 4) {
      head = word_at<std::uint32_t>(bytes);
      tail = word_at<std::uint32_t>(bytes + size - 4);
    } else {
      for (const char byte : text) head = head << 8U | static_cast<unsigned char>(byte);
    }
  }

  bool operator==(const Digest&) const = default;

  std::uint64_t head = 0;
  std::uint64_t tail = 0;
  std::uint64_t size_and_kind;
};

// An open hash table of the distinct labels.
template <class Labels>
class Dictionary {
 public:
  explicit Dictionary(const Labels& labels) : labels_(labels) {}

  Code code_of(std::size_t place) {
    const Label label{labels_[place]};
    const std::string_view text = label.text;
    const Digest digest(label);
    std::size_t slot = first_slot(text, digest);
    for (; slots_[slot] != no_code; slot = (slot + 1) & (slots_.size() - 1)) {
      const Code code = slots_[slot];
      if (digests_[code] == digest && (text.size() <= 16 || text_of(code) == text)) return code;
    }
    require(places.size() < no_code, "groups has too many distinct labels");
    slots_[slot] = static_cast<Code>(places.size());
    places.push_back(place);
    digests_.push_back(digest);
    if (4 * places.size() > slots_.size()) grow();
    return static_cast<Code>(places.size() - 1);
  }

  std::vector<std::size_t> places;

 private:
  [[nodiscard]] std::string_view text_of(Code code) const {
    return Label{labels_[places[code]]}.text;
  }

  [[nodiscard]] std::size_t first_slot(std::string_view text, const Digest& digest) const {
    const auto mix = [](std::uint64_t hash, std::uint64_t word) {
      hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
      return hash ^ (hash >> 32U);
    };
    std::uint64_t hash = mix(digest.size_and_kind, digest.head);
    for (std::size_t at = 8; at + 8 < text.size(); at += 8) {
      hash = mix(hash, word_at<std::uint64_t>(text.data() + at));
    }
    return mix(mix(hash, digest.tail), 0) & (slots_.size() - 1);
  }

  void grow() {
    slots_.assign(2 * slots_.size(), no_code);
    for (Code code = 0; code < places.size(); ++code) {
      if (code % chunk == 0) checkpoint();
      std::size_t slot = first_slot(text_of(code), digests_[code]);
      while (slots_[slot] != no_code) slot = (slot + 1) & (slots_.size() - 1);
      slots_[slot] = code;
    }
  }

  Labels labels_;
  std::vector<Digest> digests_;
  std::vector<Code> slots_ = std::vector<Code>(256, no_code);
};

// Each part has a table of its own, so there are only as many as keep those small beside the data.
std::size_t parts_for(std::size_t count, std::size_t table) {
  return std::clamp<std::size_t>(count / std::max(chunk, 4 * table), 1, available_threads());
}

template <class F>
void for_each_part(std::size_t parts, const F& visit) {
  parallel_for(parts, 1,
               [&] { return [&](std::size_t part, std::size_t /*end*/) { visit(part); }; });
}

template <class F>
void for_each_index(std::size_t begin, std::size_t end, const F& visit) {
  for (; begin < end; begin += chunk) {
    checkpoint();
    const std::size_t stop = std::min(end, begin + chunk);
    for (std::size_t i = begin; i < stop; ++i) visit(i);
  }
}

// By the low bits of the codes; `sizes` has a power of two of elements, all 0.
void order_bucket(std::span<double> values, const std::uint16_t* rests,
                  std::span<std::size_t> sizes, std::vector<double>& copy) {
  const std::size_t mask = sizes.size() - 1;
  for_each_index(0, values.size(), [&](std::size_t i) { ++sizes[rests[i] & mask]; });
  std::vector<std::size_t> next(sizes.size());
  std::exclusive_scan(sizes.begin(), sizes.end(), next.begin(), std::size_t{0});
  copy.assign(values.begin(), values.end());
  for_each_index(0, values.size(),
                 [&](std::size_t i) { values[next[rests[i] & mask]++] = copy[i]; });
}

// The parts are coded side by side, and then translated into the first one's codes.
template <class Labels>
std::vector<std::size_t> encode_any(const Labels& labels, std::span<Code> codes) {
  const std::size_t parts = std::min<std::size_t>(parts_for(labels.count, 0), 8);
  const auto start = [&](std::size_t part) { return labels.count * part / parts; };
  std::vector<Dictionary<Labels>> dictionaries(parts, Dictionary<Labels>(labels));
  for_each_part(parts, [&](std::size_t part) {
    Dictionary<Labels> own(labels);
    for_each_index(start(part), start(part + 1), [&](std::size_t i) { codes[i] = own.code_of(i); });
    dictionaries[part] = std::move(own);
  });
  for (std::size_t part = 1; part < parts; ++part) {
    const std::vector<std::size_t>& places = dictionaries[part].places;
    std::vector<Code> shared(places.size());
    for_each_index(0, places.size(),
                   [&](std::size_t i) { shared[i] = dictionaries[0].code_of(places[i]); });
    for_each_index(start(part), start(part + 1),
                   [&](std::size_t i) { codes[i] = shared[codes[i]]; });
  }
  return std::move(dictionaries[0].places);
}

}  // namespace

std::vector<std::size_t> encode(const Texts& labels, std::span<Code> codes) {
  return encode_any(labels, codes);
}

std::vector<std::size_t> encode(const ScatteredLabels& labels, std::span<Code> codes) {
  return encode_any(labels, codes);
}

// Writing to more places than the cache can keep open is slow. So the values are first dealt into a
// few hundred buckets of neighbouring codes, and then each bucket is put in order.
template <class Number>
std::vector<std::size_t> group(const Samples::View& values, std::span<const Number> labels,
                               Number least, std::size_t codes, std::span<double> grouped) {
  const std::size_t count = labels.size();
  require(values.size == count && grouped.size() == count,
          "groups must have one label for each value");
  const auto shift =
      codes <= 16384 ? 0U : std::min(16U, static_cast<unsigned>(std::bit_width(codes)) - 8);
  const std::size_t buckets = (codes >> shift) + 1;
  const auto code = [&](std::size_t i) {
    const auto own = static_cast<std::size_t>(labels[i]) - static_cast<std::size_t>(least);
    require(own < codes, "groups changed during the call");
    return own;
  };

  std::vector<std::vector<std::size_t>> places(parts_for(count, buckets));
  const auto start = [&](std::size_t part) { return count * part / places.size(); };
  for_each_part(places.size(), [&](std::size_t part) {
    std::vector<std::size_t> counts(buckets);
    for_each_index(start(part), start(part + 1),
                   [&](std::size_t i) { ++counts[code(i) >> shift]; });
    places[part] = std::move(counts);
  });
  std::vector<std::size_t> edges(buckets + 1);
  for (std::size_t bucket = 0, place = 0; bucket < buckets; edges[++bucket] = place) {
    for (std::vector<std::size_t>& own : places) place += std::exchange(own[bucket], place);
  }

  const std::unique_ptr<std::uint16_t[]> rests(new std::uint16_t[shift > 0 ? count : 0]);
  for_each_part(places.size(), [&](std::size_t part) {
    std::size_t* const next = places[part].data();
    const auto deal = [&](const auto* data) {
      for_each_index(start(part), start(part + 1), [&](std::size_t i) {
        const std::size_t own = code(i);
        const std::size_t place = std::min(next[own >> shift]++, count - 1);
        prefetch(&grouped[place], 64);
        grouped[place] = data[static_cast<std::ptrdiff_t>(i) * values.stride];
        if (shift > 0) rests[place] = static_cast<std::uint16_t>(own);
      });
    };
    std::visit(deal, values.data);
  });

  std::vector<std::size_t> sizes(buckets << shift);
  parallel_for(buckets, shift > 0 ? 1 + chunk * buckets / (count + 1) : buckets, [&] {
    return [&, copy = std::vector<double>()](std::size_t bucket, std::size_t stop) mutable {
      for (; bucket < stop; ++bucket) {
        const std::size_t size = edges[bucket + 1] - edges[bucket];
        const auto own = std::span(sizes).subspan(bucket << shift, std::size_t{1} << shift);
        if (shift == 0) {
          own[0] = size;
        } else {
          order_bucket(grouped.subspan(edges[bucket], size), rests.get() + edges[bucket], own,
                       copy);
        }
      }
    };
  });
  sizes.resize(codes);
  return sizes;
}

template std::vector<std::size_t> group(const Samples::View&, std::span<const std::int64_t>,
                                        std::int64_t, std::size_t, std::span<double>);
template std::vector<std::size_t> group(const Samples::View&, std::span<const Code>, Code,
                                        std::size_t, std::span<double>);

}  // namespace caltol::detail
