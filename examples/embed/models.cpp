// Reads rows of a month and a potency from standard input. It prints a band's shelf life, a joint
// region, and limits under two other assumptions.
#include <caltol/caltol.hpp>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <limits>
#include <vector>

int main() {
  std::vector<double> months;
  std::vector<double> potency;
  std::vector<double> both;
  for (double month = 0, value = 0; std::cin >> month >> value;) {
    months.push_back(month);
    potency.push_back(value);
    both.insert(both.end(), {month, value});
  }
  if (!std::cin.eof()) {
    std::cerr << "row " << months.size() + 1 << " is not two numbers\n";
    return 2;
  }

  const caltol::Request lower{.content = 0.9, .confidence = 0.95, .side = caltol::Side::lower};
  std::cout << std::setprecision(17);
  try {
    const caltol::Band band = caltol::tolerance_band(caltol::Rows::of(months), potency, lower);
    std::cout << "band " << band(12).lower << '\n';
    if (const auto month = band.crossing(95, std::numeric_limits<double>::infinity())) {
      std::cout << "crossing " << *month << '\n';
    }

    const caltol::Region region =
        caltol::tolerance_region(caltol::Rows::of(both, 2), {.content = 0.9}, caltol::Gibbs{},
                                 {.shape = caltol::RegionShape::ellipsoid});
    std::cout << "radius " << region.radius() << '\n';

    const caltol::Interval weibull = caltol::tolerance_interval(potency, lower, caltol::Weibull{});
    std::cout << "weibull " << weibull.lower << '\n';

    // The default's calibration, on a shape of one's own: a quantile function.
    const caltol::Pivotal logistic{.shapes = {[](double p) { return std::log(p / (1 - p)); }}};
    std::cout << "logistic "
              << caltol::tolerance_interval(potency, lower, caltol::Gibbs{logistic}).lower << '\n';
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
