#include "regions/ellipsoid_factor.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "math/bracket.hpp"
#include "math/gamma.hpp"
#include "math/matrix.hpp"
#include "math/normal.hpp"
#include "math/random.hpp"
#include "math/roots.hpp"
#include "runtime/shared_cache.hpp"

namespace caltol::detail {
namespace {

// Draws a standard normal sample's mean and covariance, and finds the squared radius that then
// holds the content. It reuses its memory.
class EllipsoidDraw {
 public:
  EllipsoidDraw(std::size_t n, std::size_t columns, double content)
      : n_(static_cast<double>(n)),
        content_(content),
        score_(normal_quantile(content)),
        root_(columns, columns),
        mean_(columns),
        pulled_(columns),
        work_(columns) {}

  double operator()(Random random) {
    const std::size_t size = mean_.size();
    for (std::size_t j = 0; j < size; ++j) {  // Bartlett's decomposition
      for (std::size_t i = 0; i < j; ++i) root_(i, j) = random.normal();
      root_(j, j) = std::sqrt(2 * random.gamma((n_ - 1 - static_cast<double>(j)) / 2));
      mean_[j] = random.normal() / std::sqrt(n_);
    }
    inverse_.reset(size, size);
    for (std::size_t j = 0; j < size; ++j) {
      inverse_(j, j) = n_ - 1;
      solve_both(root_, inverse_[j]);
      pulled_[j] = dot(inverse_[j], mean_);
    }
    // With A that inverse and m the mean, the k-th cumulant of a new point's squared distance is
    // 2^(k - 1) (k - 1)! (trace A^k + k m' A^k m).
    double first = dot(mean_, pulled_);
    const double second = dot(inverse_.values(), inverse_.values()) + 2 * dot(pulled_, pulled_);
    double third = 0;
    for (std::size_t j = 0; j < size; ++j) {
      for (std::size_t i = 0; i < size; ++i) work_[i] = dot(inverse_[i], inverse_[j]);
      first += inverse_(j, j);
      third += dot(work_, inverse_[j]) + 3 * pulled_[j] * dot(inverse_[j], pulled_);
    }
    // Imhof's (1961) chi-square with those three cumulants.
    const double freedom = second * second * second / (third * third);
    const double guess =
        3 * std::log(std::max(0.05, 1 - 2 / (9 * freedom) + score_ * std::sqrt(2 / (9 * freedom))));
    const auto excess = [&](double log_ratio) {
      return 1 - content_ - incomplete_gamma(freedom / 2, freedom / 2 * std::exp(log_ratio)).above;
    };
    return std::max(
        0.0, first + third / second * freedom * std::expm1(root_near(excess, guess, 0.02, 1e-3)));
  }

 private:
  double n_;
  double content_;
  double score_;
  Matrix root_;
  Matrix inverse_;
  std::vector<double> mean_;
  std::vector<double> pulled_;
  std::vector<double> work_;
};

}  // namespace

// The radius varies less from draw to draw as n grows, so fewer draws give the same accuracy.
double ellipsoid_factor(const Target& target, std::size_t n, std::size_t columns) {
  std::tuple key{target.content, target.confidence, n, columns};
  return SharedCache<decltype(key), double>::get(key, [&] {
    const double risk = std::min(target.confidence, 1 - target.confidence);
    const double draws = std::clamp(2e6 / static_cast<double>((n - columns) * columns), 1e4, 1e5);
    std::vector<double> radii(static_cast<std::size_t>(std::max(draws, 200 / risk)));
    parallel_for(radii.size(), 64, [&] {
      return [&, draw = EllipsoidDraw(n, columns, target.content)](std::size_t i,
                                                                   std::size_t end) mutable {
        for (; i < end; ++i) radii[i] = draw(Random(substream(2, i)));
      };
    });
    const auto cut = radii.end() - 1 -
                     static_cast<std::ptrdiff_t>(allowed_misses(radii.size(), target.confidence));
    std::ranges::nth_element(radii, cut);
    return *cut;
  });
}

}  // namespace caltol::detail
