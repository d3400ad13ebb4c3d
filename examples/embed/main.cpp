// Reads numbers from standard input, and prints their 95%/95% tolerance interval by four methods.
#include <caltol/caltol.hpp>
#include <iomanip>
#include <iostream>
#include <utility>
#include <vector>

int main() {
  std::vector<double> values;
  for (double value = 0; std::cin >> value;) values.push_back(value);
  if (!std::cin.eof()) {
    std::cerr << "value " << values.size() + 1 << " is not a number\n";
    return 2;
  }

  const caltol::Request request{.content = 0.95, .confidence = 0.95};
  const std::vector<std::pair<const char*, caltol::Method>> methods{
      {"gibbs", caltol::Gibbs{}},
      {"gibbs-bootstrap", caltol::Gibbs{.eta = caltol::Bootstrap{}}},
      {"young-mathew", caltol::YoungMathew{}},
      {"wilks", caltol::Wilks{}},
  };
  std::cout << std::setprecision(17);
  for (const auto& [name, method] : methods) {
    try {
      const caltol::Interval interval = caltol::tolerance_interval(values, request, method);
      std::cout << name << ' ' << interval.lower << ' ' << interval.upper << '\n';
    } catch (const caltol::SampleTooSmallError& error) {
      std::cout << name << " needs " << error.required() << '\n';
    } catch (const std::exception& error) {
      std::cerr << name << ": " << error.what() << '\n';
      return 2;
    }
  }
}
