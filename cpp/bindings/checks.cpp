// Tests of the assumptions, for samples that are consecutive runs of one array.
#include <algorithm>
#include <cmath>

#include "bindings.hpp"
#include "runtime/checks.hpp"
#include "sample/family_check.hpp"
#include "sample/lot_checks.hpp"
#include "sample/patterns.hpp"

using namespace caltol;
using namespace caltol::detail;

namespace {

// `test` takes a sample's number, and the place and the number of its values.
template <class Outcome, class Test>
Flat<Outcome> test_each(const Doubles& values, const Offsets& offsets, const Test& test) {
  const std::span edges = as_span(offsets);
  require(!edges.empty() && std::ranges::is_sorted(edges) && edges.back() <= as_span(values).size(),
          "offsets must increase within the values");
  require(std::ranges::none_of(as_span(values), [](double value) { return std::isnan(value); }),
          "values must not be NaN");
  std::vector<Outcome> outcomes(edges.size() - 1);
  without_gil(0, [&] {
    parallel_for(outcomes.size(), 16, [&] {
      return [&](std::size_t sample, std::size_t stop) {
        for (; sample < stop; ++sample) {
          outcomes[sample] = test(sample, edges[sample], edges[sample + 1] - edges[sample]);
        }
      };
    });
  });
  return as_array(std::move(outcomes));
}

Flat<RowOrder> row_orders(const Doubles& values, const Offsets& offsets) {
  const std::span all = as_span(values);
  return test_each<RowOrder>(values, offsets, [&](std::size_t, std::size_t first, std::size_t n) {
    return row_order(all.subspan(first, n));
  });
}

Flat<GroupEffect> group_effects(const Doubles& values, const Flat<std::uint32_t>& groups,
                                const Offsets& offsets, const Offsets& fitted) {
  require(groups.size() == values.size() && fitted.size() + 1 == offsets.size(),
          "each value needs a group, and each sample a number of fitted parameters");
  const std::span all = as_span(values);
  const std::span labels = as_span(groups);
  const std::span lost = as_span(fitted);
  return test_each<GroupEffect>(
      values, offsets, [&](std::size_t sample, std::size_t first, std::size_t n) {
        return group_effect(all.subspan(first, n), labels.subspan(first, n), lost[sample]);
      });
}

// `family` is the number of a Distribution.
Flat<FamilyCheck> family_checks(const Doubles& values, const Offsets& offsets,
                                const Flags& censored, bool right_censored, std::uint8_t family,
                                int threads) {
  const Samples samples =
      Samples::ragged(as_span(values), as_span(offsets)).with(as_marks(censored, {}));
  std::vector<FamilyCheck> checks(samples.count());
  without_gil(threads, [&] {
    check_family(samples, right_censored ? Censoring::right : Censoring::left,
                 static_cast<Distribution>(family), checks);
  });
  return as_array(std::move(checks));
}

// For one sample, and a test that gives two figures.
template <auto test>
py::tuple test_lots(const Doubles& values, const Flat<std::uint32_t>& lots) {
  require(values.size() == lots.size(), "each value needs a lot");
  const auto [statistic, other] =
      without_gil(1, [&] { return test(as_span(values), as_span(lots)); });
  return py::make_tuple(statistic, other);
}

}  // namespace

void register_checks(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(RowOrder, tau, trend_score, lag_correlation, serial_score);
  PYBIND11_NUMPY_DTYPE(GroupEffect, share, pvalue);
  PYBIND11_NUMPY_DTYPE(FamilyCheck, statistic, pvalue, first, second, status);
  module.def("family_checks", &family_checks);
  module.def("lots_distance", &test_lots<lots_distance>);
  module.def("lots_spread", &test_lots<lots_spread>);
  module.def("row_orders", &row_orders);
  module.def("order_within_lots", [](const Doubles& values, const Flat<std::uint32_t>& lots) {
    require(values.size() == lots.size(), "each value needs a lot");
    return as_array(std::vector{
        without_gil(1, [&] { return order_within_lots(as_span(values), as_span(lots)); })});
  });
  module.def("group_effects", &group_effects);
}
