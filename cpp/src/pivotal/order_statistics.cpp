// Uniform order statistics are the normalised partial sums of n + 1 exponential spacings; a run of
// spacings between two wanted depths is one gamma variable.
#include "pivotal/order_statistics.hpp"

#include "math/random.hpp"

namespace caltol::detail {
namespace {

// The four outermost spacings at each end matter most, so they follow low-discrepancy sequences:
// multiples of the fractions of the square roots of the first primes.
constexpr std::array<std::uint64_t, 8> increments{
    0x6a09e667f3bcc909U, 0xbb67ae8584caa73bU, 0x3c6ef372fe94f82bU, 0xa54ff53a5f1d36f1U,
    0x510e527fade682d1U, 0x9b05688c2b3e6c1fU, 0x1f83d9abfb41bd6bU, 0x5be0cd19137e2179U};

}  // namespace

// A spacing's stream is named by its distance from the nearer end. Neighbouring requests then
// share their randomness, and lambda varies smoothly between them.
UniformOrderStatistics::UniformOrderStatistics(std::span<const double> depths, std::size_t n) {
  double previous = 0;
  for (std::size_t row = 0; row <= depths.size(); ++row) {
    const double depth = row < depths.size() ? depths[row] : static_cast<double>(n + 1);
    const double from_bottom = static_cast<double>(n + 2) - depth;
    const double name = depth <= from_bottom ? 2 * depth - 2 : 2 * from_bottom - 1;
    const auto stream = static_cast<std::uint64_t>(name);
    sources_.push_back(
        {stream < increments.size() ? increments[stream] : 0, stream * 0xd1342543de82ef95U});
    if (depth - previous != 1) long_spacings_.push_back({row, depth - previous});
    previous = depth;
  }
}

const double* UniformOrderStatistics::draw(const std::array<std::uint32_t, lanes>& samples,
                                           const LogitTable& table) {
  double* const tile = tile_.rows(sources_.size());
  std::array<std::uint64_t, lanes> numbers{};
  std::array<std::uint64_t, lanes> keys{};
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    numbers[lane] = std::uint64_t{samples[lane]} + 1;
    keys[lane] = substream(0, samples[lane]);
  }
  kernels_.exponentials(sources_.data(), sources_.size(), numbers.data(), keys.data(), tile);
  for (const auto [row, gaps] : long_spacings_) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      tile[row * lanes + lane] = Random(keys[lane] + sources_[row].offset).gamma(gaps);
    }
  }
  kernels_.logit_places(tile, sources_.size() - 1, table);
  return tile;
}

}  // namespace caltol::detail
