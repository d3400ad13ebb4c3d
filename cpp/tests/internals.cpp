// Building blocks against the standard library and known moments.
#include <algorithm>
#include <array>
#include <numbers>

#include "bootstrap/resample.hpp"
#include "math/binomial.hpp"
#include "math/normal.hpp"
#include "math/random.hpp"
#include "pivotal/family.hpp"
#include "runtime/bounded_cache.hpp"
#include "sample/ordered_sample.hpp"
#include "sample/sorting.hpp"
#include "testing.hpp"

using namespace caltol::detail;

TEST(networks_sort_every_size) {
  for (std::size_t n = 1; n <= largest_tile; n += n < 70 ? 1 : 17) {
    std::vector<double> tile = normal_sample(n * lanes, n);
    std::vector<double> expected;
    for (std::size_t i = 0; i < n; ++i) expected.push_back(tile[i * lanes + 2]);
    std::ranges::sort(expected);
    const std::vector<Comparator> network = sorting_network(n);
    std::array<double, lanes> probe{};
    kernels().sort(tile.data(), nullptr, n, network.data(), network.size(), probe.data());
    for (std::size_t i = 0; i < n; ++i) CHECK(tile[i * lanes + 2] == expected[i]);
  }
}

TEST(selection_agrees_with_sorting) {
  for (const double step : {0.0, 0.01, 2.0}) {
    std::vector<double> values = normal_sample(50'000);
    for (double& value : values) value = step > 0 ? std::round(value / step) : value;
    std::vector<double> sorted = values;
    std::ranges::sort(sorted);
    OrderedSample sample;
    CHECK(sample.assign({values.data(), values.size(), 1}, values.size()));
    for (const std::size_t first : {0U, 7U, 7900U, 25'000U, 49'700U}) {
      CHECK(std::ranges::equal(sample.ranks(first, first + 300),
                               std::span(sorted).subspan(first, 300)));
    }
    CHECK(std::ranges::equal(sample.sorted(), sorted));
  }
}

TEST(any_range_of_a_resample_agrees_with_the_whole) {
  const std::size_t n = 1000;
  const BlockRange part(300, 420, n);
  std::vector<double> whole(n + 1);
  std::vector<double> some(part.size() + 1);
  double sum = 0;
  double squares = 0;
  for (std::uint64_t key = 0; key < 4000; ++key) {
    draw_resample(substream(1, key), n, {0, n, n}, whole.data(), 1);
    draw_resample(substream(1, key), n, part, some.data(), 1);
    CHECK(whole.back() == n &&
          std::ranges::equal(some, std::span(whole).subspan(part.first, some.size())));
    sum += whole[300] - 300;
    squares += (whole[300] - 300) * (whole[300] - 300);
  }
  CHECK(near(sum / 4000, 0, 0.8) && near(squares / 4000, 1000 * 0.3 * 0.7, 15));
}

TEST(binomial_draws_follow_their_distribution) {
  Random random(3);
  for (const auto& [n, p] : {std::pair{65.0, 0.98}, {65.0, 0.5}, {1e7, 0.3}}) {
    const double cut = std::floor(n * p - std::sqrt(n * p * (1 - p)));
    double below = 0;
    for (int i = 0; i < 100'000; ++i) below += random.binomial(n, p) <= cut ? 1 : 0;
    CHECK(near(below / 100'000, binomial_cdf(cut, n, p), 0.005));
  }
}

TEST(special_functions) {
  CHECK(near(normal_quantile(0.975), 1.959963984540054, 1e-13));
  for (const double z : {0.0, 0.0039, 1.234, 23.99, 24.01, 30.0}) {
    CHECK(near(mills_ratio(z) * normal_peak * std::exp(-z * z / 2) / normal_cdf(-z), 1, 2e-10));
  }
  const std::array<std::uint64_t, lanes> keys{1, 2, 3, 4, 5, 6, 7, 8};
  std::array<double, lanes> drawn{};
  for (std::uint64_t offset = 0; offset < 1000; offset += lanes) {
    const UniformSource source{0, offset};
    kernels().exponentials(&source, 1, keys.data(), keys.data(), drawn.data());
    for (std::size_t i = 0; i < lanes; ++i) {
      CHECK(near(drawn[i] / Random(keys[i] + offset).exponential(), 1, 2e-15));
    }
  }
}

// Uniform, normal, exponential, Pareto(2) less 1, and t(3), at 0.99.
TEST(reference_shapes_have_their_quantiles) {
  const std::array expected{0.99, 2.3263479, 4.6051702, 9.0, 4.5407029};
  const auto shapes = Family(caltol::Pivotal{}).shapes(false);
  for (std::size_t i = 0; i < expected.size(); ++i) {
    double quantile = shapes[i]->quantile(Shape::place(std::log(99.0)));
    CHECK(near(quantile, expected[i], 1e-4));
    shapes[i]->cdf({&quantile, 1});
    CHECK(near(quantile, 0.99, 1e-12));
  }
}

TEST(the_cache_forgets_the_least_recently_used) {
  BoundedCache<int, int> cache(2);
  cache.insert(1, 10);
  cache.insert(2, 20);
  CHECK(*cache.find(1) == 10);
  cache.insert(3, 30);
  CHECK(cache.size() == 2 && cache.find(2) == nullptr && cache.find(1) != nullptr);
}
