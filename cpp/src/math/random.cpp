#include "math/random.hpp"

#include "math/binomial.hpp"

namespace caltol::detail {

// Marsaglia's polar method.
double Random::normal() {
  while (true) {
    const double x = 2 * uniform() - 1;
    const double y = 2 * uniform() - 1;
    const double square = x * x + y * y;
    if (square < 1) return x * std::sqrt(-2 * std::log(square) / square);
  }
}

// Marsaglia and Tsang (2000).
double Random::gamma(double shape) {
  if (shape == 1) return exponential();
  const double centre = shape - 1.0 / 3;
  const double slope = 1 / std::sqrt(9 * centre);
  while (true) {
    const double z = normal();
    const double root = 1 + slope * z;
    if (root <= 0) continue;
    const double cube = root * root * root;
    const double u = uniform();
    if (u < 1 - 0.0331 * z * z * z * z ||
        std::log(u) < z * z / 2 + centre * (1 - cube + std::log(cube))) {
      return centre * cube;
    }
  }
}

// Inversion for a small mean; otherwise Hoermann's transformed rejection with a squeeze (1993).
double Random::binomial(double n, double p) {
  if (p > 0.5) return n - binomial(n, 1 - p);
  if (n * p < 10) {
    double k = 0;
    double term = binomial_pmf(0, n, p);
    double rest = uniform() - term;
    while (rest > 0 && term > 0 && k < n) {
      term *= (n - k) * p / ((k + 1) * (1 - p));
      rest -= term;
      ++k;
    }
    return k;
  }
  const double sd = std::sqrt(n * p * (1 - p));
  const double b = 1.15 + 2.53 * sd;
  const double a = 0.0248 * b + 0.01 * p - 0.0873;
  while (true) {
    const double u = uniform() - 0.5;
    const double v = uniform();
    const double margin = 0.5 - std::abs(u);
    const double k = std::floor((2 * a / margin + b) * u + n * p + 0.5);
    if (k < 0 || k > n) continue;
    if (margin >= 0.07 && v <= 0.92 - 4.2 / b) return k;
    const double hat = (2.83 + 5.1 / b) * sd / (a / (margin * margin) + b);
    if (v * hat * binomial_pmf(std::floor((n + 1) * p), n, p) <= binomial_pmf(k, n, p)) return k;
  }
}

}  // namespace caltol::detail
