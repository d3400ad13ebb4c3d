#include "sample/normal_lots.hpp"

#include <cmath>

#include "math/gamma.hpp"
#include "math/normal.hpp"
#include "math/student.hpp"
#include "sample/exact_factor.hpp"

namespace caltol::detail {
namespace {

// Mee (1984): Student's limits, with Satterthwaite's degrees of freedom for the total variance.
// Where the lots differ less than chance would have them, their variance is 0 and the values are
// pooled.
Pair predict_one(const Target& target, const Lots& lots, std::size_t n,
                 const LotAnalysis& analysis) {
  const auto values = static_cast<double>(n);
  const auto count = static_cast<double>(lots.count());
  const double size = lots.typical_size();
  const double pooled =
      (analysis.between * (count - 1) + analysis.within * (values - count)) / (values - 1);
  const double within = analysis.between > analysis.within ? analysis.within : pooled;
  const double between = std::max(0.0, analysis.between - analysis.within) / size;
  const double of_lots = between + within / size;
  const double of_values = within - within / size;
  const double total = between + within;
  const double freedom =
      total * total / (of_lots * of_lots / (count - 1) + of_values * of_values / (values - count));
  const double level = target.two_sided() ? (1 + target.confidence) / 2 : target.confidence;
  const double reach = student_quantile(freedom, level) *
                       std::sqrt(total + between / lots.effective_count() + within / values);
  return {analysis.mean - reach, analysis.mean + reach};
}

}  // namespace

// For one side; to cover both tails, each side takes half of the risk.
double NormalLots::factor(const Target& target, std::size_t n) {
  const auto [known, is_new] = factors_.try_emplace(n);
  if (is_new) {
    const Request each{1 - target.above, (1 + target.confidence) / 2, Side::upper};
    known->second = exact_factor(target.two_sided() ? Target(each) : target, n);
  }
  return known->second;
}

// How far a mean square's upper confidence bound lies above it, as a share of it.
double NormalLots::inflation(double confidence, std::size_t freedom) {
  const auto [known, is_new] = inflations_.try_emplace(freedom);
  if (is_new)
    known->second = 1 / mean_square_quantile(static_cast<double>(freedom), 1 - confidence) - 1;
  return known->second;
}

// That method takes the number of lots for what they are worth. benchmarks/combined.py has its
// coverage by this share.
bool under_covers(const Target& target, const Lots& lots) {
  constexpr double least_sound_share = 0.75;
  const bool is_cmh =
      !target.future && (!target.two_sided() || target.coverage == Coverage::quantile);
  return is_cmh && lots.effective_count() < least_sound_share * static_cast<double>(lots.count());
}

double total_sd(const Lots& lots, const LotAnalysis& analysis) {
  const double size = lots.typical_size();
  return std::sqrt(analysis.between / size + (1 - 1 / size) * analysis.within);
}

Pair NormalLots::limits(const Target& target, const Lots& lots, std::size_t n,
                        const LotAnalysis& analysis) {
  const std::size_t count = lots.count();
  if (target.future) return predict_one(target, lots, n, analysis);
  if (target.two_sided() && target.coverage == Coverage::content) {
    // Krishnamoorthy and Lian (2012): a modified large-sample bound on the variance of a new value
    // less the mean of the lots.
    double inverse_size = 0;
    for (const double size : lots.sizes()) inverse_size += 1 / size / static_cast<double>(count);
    const double between = (1 + 1 / static_cast<double>(count)) * analysis.variance_of_lots;
    const double within = (1 - inverse_size) * analysis.within;
    const double margin = std::hypot(between * inflation(target.confidence, count - 1),
                                     within * inflation(target.confidence, n - count));
    const double half =
        -normal_quantile(target.below) *
        std::sqrt(between + within + std::copysign(margin, target.confidence - 0.5));
    return {analysis.mean_of_lots - half, analysis.mean_of_lots + half};
  }
  // Vangel (1992), as in CMH-17: between the factor for all the values and that for the lots alone.
  const double size = lots.typical_size();
  const double sd = total_sd(lots, analysis);
  double k = factor(target, n);
  if (analysis.between > analysis.within) {
    const double share =
        std::sqrt(analysis.between / (analysis.between + (size - 1) * analysis.within));
    const double least = 1 / std::sqrt(size);
    k += (factor(target, count) - k) * (share - least) / (1 - least);
  }
  return {analysis.mean - k * sd, analysis.mean + k * sd};
}

}  // namespace caltol::detail
