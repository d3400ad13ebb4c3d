// The checks of one sample, and the tests for patterns that the file reader makes on many.
#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "bindings.hpp"
#include "runtime/checks.hpp"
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

// In the order of `Distribution`.
constexpr std::array family_names{"normal", "lognormal", "gamma", "weibull"};

const char* name_of(Distribution family) {
  return family_names.at(static_cast<std::size_t>(family));
}

py::dict outcome_of(const Check& check) {
  return py::dict("statistic"_a = check.statistic, "pvalue"_a = check.pvalue,
                  "status"_a = static_cast<int>(check.status));
}

py::dict diagnose_values(const Doubles& values, const Flags& censored, const LotLevels& lots,
                         bool right_censored, const std::vector<std::string>& families) {
  DiagnosisOptions options{right_censored ? Censoring::right : Censoring::left, {}};
  for (const std::string& family : families) {
    const auto place = std::ranges::find(family_names, family) - family_names.begin();
    require(place < std::ssize(family_names), "there is no such family");
    options.families.push_back(static_cast<Distribution>(place));
  }
  const LevelSpans levels(lots);
  return as_dict(released(interruptible(), [&](const Controls& controls) {
    return diagnose(as_span(values), levels.marks(censored), options, controls);
  }));
}

}  // namespace

py::dict as_dict(const Diagnosis& diagnosis) {
  py::dict checks;
  for (std::size_t family = 0; family < family_names.size(); ++family) {
    const py::dict own = outcome_of(diagnosis.families[family]);
    own["parameters"] = diagnosis.families[family].parameters;
    checks[family_names[family]] = own;
  }
  const py::dict outliers = outcome_of(diagnosis.outliers);
  outliers["family"] = name_of(diagnosis.outliers.family);
  outliers["places"] = diagnosis.outliers.places;
  checks["outliers"] = outliers;
  if (diagnosis.lots) checks["lots"] = outcome_of(*diagnosis.lots);
  if (diagnosis.lot_spread) checks["lot-spread"] = outcome_of(*diagnosis.lot_spread);
  const py::dict order = outcome_of(diagnosis.order);
  order["tau"] = diagnosis.order.tau;
  order["lag_correlation"] = diagnosis.order.lag_correlation;
  order["is_trend"] = diagnosis.order.is_trend;
  order["is_sorted"] = diagnosis.order.is_sorted;
  checks["order"] = order;
  return checks;
}

void register_checks(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(RowOrder, tau, trend_score, lag_correlation, serial_score);
  PYBIND11_NUMPY_DTYPE(GroupEffect, share, pvalue);
  module.attr("FAMILIES") = py::tuple(py::cast(family_names));
  module.attr("CHECK_LEVEL") = check_level;
  module.attr("MOST_CHECKED_SAMPLES") = most_checked_samples;
  module.attr("MOST_DIAGNOSED_VALUES") = most_diagnosed_values;
  module.attr("MOST_OUTLIERS") = OutlierCheck::most_outliers;
  module.def("diagnose", &diagnose_values);
  module.def("assumed_family", [](const Method& method, bool logarithmic) {
    const auto family = assumed_family(method, logarithmic ? Transform::log : Transform::none);
    return family ? name_of(*family) : nullptr;
  });
  module.def("row_orders", &row_orders);
  module.def("group_effects", &group_effects);
}
