// Reads rows of a batch's number, a month and a potency from standard input. It prints the study's
// shelf life, limits for a new batch, the share that is within a specification, and a prediction.
#include <algorithm>
#include <caltol/caltol.hpp>
#include <cstdint>
#include <iomanip>
#include <iostream>
#include <memory>
#include <stdexcept>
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
  const caltol::Rows in_lots = caltol::Rows::of(study.months).with({{}, study.batches});
  const caltol::ShelfLife life = caltol::shelf_life(in_lots, study.potency, {.low = least_potency});
  std::cout << "shelf-life " << life.time << '\n';

  const caltol::Band band = caltol::tolerance_band(in_lots, study.potency, lower);
  const caltol::Band reopened(band.state());  // the state is plain numbers, to be stored
  std::cout << "new-batch " << reopened(12).lower << '\n';
}

// Marks go together. Suppose that the assay had read no higher than 100.
void print_censored_lots(const Study& study) {
  const std::size_t n = study.potency.size();
  std::vector<double> readings(n);
  const auto flags = std::make_unique<bool[]>(n);  // a std::vector<bool> is no array of bool
  for (std::size_t i = 0; i < n; ++i) {
    readings[i] = std::min(study.potency[i], 100.0);
    flags[i] = study.potency[i] > 100;
  }
  caltol::Request request = lower;
  request.censoring = caltol::Censoring::right;
  const caltol::Samples sample =
      caltol::Samples::rows(readings, n).with({{flags.get(), n}, study.batches});
  const caltol::Interval found = caltol::tolerance_intervals(sample, request).front();
  if (found.status != caltol::Status::ok)
    throw std::runtime_error(caltol::explain(found.status, n, request));
  std::cout << "censored-lots " << found.lower << '\n';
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
  std::uint32_t batch = 0;
  for (double month = 0, potency = 0; std::cin >> batch >> month >> potency;) {
    study.batches.push_back(batch);
    study.months.push_back(month);
    study.potency.push_back(potency);
  }
  if (!std::cin.eof()) {
    std::cerr << "row " << study.months.size() + 1 << " is not three numbers\n";
    return 2;
  }
  std::cout << std::setprecision(17);
  try {
    print_over_time(study);
    print_censored_lots(study);
    print_at_release(study);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
