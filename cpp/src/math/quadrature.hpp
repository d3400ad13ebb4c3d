// Gauss-Legendre quadrature.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

namespace caltol::detail {

// Ten nodes: exact to rounding for exp(g) where g is quadratic and varies by a few units.
inline constexpr std::array legendre_nodes{0.14887433898163122, 0.4333953941292472,
                                           0.6794095682990244, 0.8650633666889845,
                                           0.9739065285171717};
inline constexpr std::array legendre_weights{0.29552422471475287, 0.26926671930999635,
                                             0.21908636251598204, 0.1494513491505806,
                                             0.06667134430868814};

// Calls visit(node, weight), for an integrand whose values are worth keeping.
template <class F>
void for_each_node(double from, double to, const F& visit) {
  const double half = (to - from) / 2;
  for (std::size_t i = 0; i < legendre_nodes.size(); ++i) {
    for (const double side : {-1.0, 1.0}) {
      visit(from + half * (1 + side * legendre_nodes[i]), half * legendre_weights[i]);
    }
  }
}

template <class F>
double gauss_legendre(const F& f, double from, double to) {
  const double half = (to - from) / 2;
  const double middle = from + half;
  double sum = 0;
  for (std::size_t i = 0; i < legendre_nodes.size(); ++i) {
    sum += legendre_weights[i] *
           (f(middle - half * legendre_nodes[i]) + f(middle + half * legendre_nodes[i]));
  }
  return sum * half;
}

// Halves the range until the halves agree with the whole to `tolerance`.
template <class F>
double integrate(const F& f, double from, double to, double tolerance, int halvings = 30) {
  const double middle = from / 2 + to / 2;
  const double halves = gauss_legendre(f, from, middle) + gauss_legendre(f, middle, to);
  if (halvings == 0 || !(std::abs(halves - gauss_legendre(f, from, to)) > tolerance)) return halves;
  return integrate(f, from, middle, tolerance, halvings - 1) +
         integrate(f, middle, to, tolerance, halvings - 1);
}

}  // namespace caltol::detail
