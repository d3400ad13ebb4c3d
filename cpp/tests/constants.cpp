// The table of the default's constants, against the simulation that it stands for.
#include "pivotal/constants.hpp"

#include <array>
#include <map>
#include <random>
#include <vector>

#include "caltol/caltol.hpp"
#include "driver/ladder.hpp"
#include "methods/procedure.hpp"
#include "testing.hpp"

using namespace caltol;

namespace {

void make_plan(const Request& request, std::size_t n) {
  const Method method;
  const detail::Target target(request);
  detail::procedure_for(method)->plan(target, n)->simulate_ahead();
}

}  // namespace

TEST(a_few_entries_of_the_table_are_what_their_simulations_give) {
  std::mt19937 engine(38);
  const std::vector<double> contents = detail::usual_contents();
  std::map<detail::Constant, int> compared;
  const detail::WithoutTable simulating([&](const detail::ConstantKey& key, detail::Figures found) {
    const auto entry = detail::tabulated(key);
    CHECK(entry ? *entry == found : key.row.is_stand_in);  // a prediction also tries other levels
    compared[key.row.constant] += entry ? 1 : 0;
  });
  for (int draw = 0; draw < 4; ++draw) {
    const Side side = std::array{Side::two_sided, Side::lower, Side::upper}[engine() % 3];
    make_plan({.content = contents[6 + engine() % 30], .side = side}, 20 + engine() % 200);
  }
  make_plan({.prediction = Prediction{}}, 2 + engine() % 30);
  CHECK(compared.size() == 3);
  for (const auto& [constant, count] : compared) CHECK(count > 0);
}

TEST(a_result_is_the_same_from_the_table_and_from_the_simulation) {
  const std::vector<double> x = normal_sample(71);
  const Interval from_table = tolerance_interval(x, {0.9, 0.99, Side::lower});
  const detail::WithoutTable simulating([](const detail::ConstantKey&, detail::Figures) {});
  const Interval simulated = tolerance_interval(x, {0.9, 0.99, Side::lower});
  CHECK(simulated.lower == from_table.lower && simulated.notes == from_table.notes);
  CHECK(simulated.achieved_confidence == from_table.achieved_confidence);
}

TEST(the_usual_requests_need_no_simulation) {
  detail::clear_cached_constants();
  for (const Side side : {Side::two_sided, Side::lower, Side::upper}) {
    for (std::size_t n = 2; n < 1'000'000; n += 1 + n / 3) {
      for (const double confidence : {0.9, 0.95, 0.99}) {
        make_plan({0.9, confidence, side}, n);
        make_plan({.confidence = confidence, .side = side, .prediction = Prediction{}}, n);
      }
      make_plan({0.83, 0.95, side}, n);
    }
  }
  CHECK(detail::cached_constants() == 0);
}
