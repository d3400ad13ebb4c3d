// Reads rows of a batch's number, a month and a potency from standard input. It prints the study's
// shelf life, limits for a new batch, the share that is within a specification, and a prediction.
// Last, it fits non-detects in lots.
#include <array>
#include <caltol/caltol.hpp>
#include <cstdint>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

constexpr double least_potency = 95;
const caltol::Request lower{.content = 0.9, .confidence = 0.95, .side = caltol::Side::lower};

struct Study {
  std::vector<std::uint32_t> batches;
  std::vector<double> months;
  std::vector<double> potency;
};

// A row's marks say which lot it is from.
void print_over_time(const Study& study) {
  const caltol::Rows in_lots =
      caltol::Rows::of(study.months).with({.censored = {}, .lots = study.batches});
  const caltol::ShelfLife life = caltol::shelf_life(in_lots, study.potency, {.low = least_potency});
  // The time that may be claimed is life.allowed, which also heeds the cap on extrapolation.
  std::cout << "shelf-life " << life.time << '\n';

  const caltol::Band band = caltol::tolerance_band(in_lots, study.potency, lower);
  const caltol::Band reopened(band.state());  // the state is plain numbers, to be stored
  std::cout << "new-batch " << reopened(12).lower << '\n';
}

// Marks go together. These are invented results from four wells, some of them under a limit of 1.
void print_wells() {
  const std::array<double, 12> zinc{1, 1.4, 1.9, 2.6, 3.8, 3.1, 1, 1, 1.2, 2.2, 1.6, 4.9};
  const std::array<std::uint32_t, 12> wells{0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3};
  std::array<bool, 12> under_limit{};
  for (std::size_t i = 0; i < zinc.size(); ++i) under_limit[i] = zinc[i] <= 1;
  const caltol::Samples sample =
      caltol::Samples::rows(zinc, zinc.size()).with({.censored = under_limit, .lots = wells});
  const caltol::Request upper{.content = 0.9, .side = caltol::Side::upper};
  const caltol::Interval found = caltol::tolerance_intervals(sample, upper).front();
  if (found.status != caltol::Status::ok)
    throw std::runtime_error(caltol::explain(found.status, found.n, upper));
  std::cout << "new-well " << found.upper << '\n';
}

// At month 0 each batch has one value, so those are independent.
void print_at_release(const Study& study) {
  std::vector<double> released;
  for (std::size_t i = 0; i < study.months.size(); ++i) {
    if (study.months[i] == 0) released.push_back(study.potency[i]);
  }
  std::cout << "share " << caltol::conformance(released, {.low = least_potency}).share << '\n';
  const caltol::Prediction with_retest{.future = 2, .at_least = 1};
  std::cout << "retest " << caltol::prediction_interval(released, with_retest, lower).lower << '\n';
}

}  // namespace

int main() {
  Study study;
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream row(line);
    row >> study.batches.emplace_back() >> study.months.emplace_back() >>
        study.potency.emplace_back();
    if (!row || !(row >> std::ws).eof()) {
      std::cerr << "row " << study.months.size() << " is not three numbers\n";
      return 2;
    }
  }
  std::cout << std::setprecision(17);
  try {
    print_over_time(study);
    print_at_release(study);
    print_wells();
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
