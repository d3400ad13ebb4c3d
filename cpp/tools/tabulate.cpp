// Writes the table of the default's constants, from the library's own simulations:
//
//   cmake -S . -B build && cmake --build build --target caltol_table
//
// It makes the plan of each usual request for each size, and keeps the constants that those use.
#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <exception>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "driver/ladder.hpp"
#include "methods/procedure.hpp"
#include "pivotal/constants.hpp"
#include "runtime/parallel.hpp"

namespace {

using namespace caltol;
using namespace caltol::detail;

constexpr std::size_t largest_size = 1U << 20U;

struct Usual {
  Request request;
  TailWeight tails;
};

// A lower limit has the constants of an upper one. Light tails are the default for logarithms.
std::vector<Usual> usual_requests() {
  std::vector<Usual> all;
  for (const Side side : {Side::upper, Side::two_sided}) {
    for (const double content : usual_contents()) {  // shares, at the default confidence
      all.push_back({{.content = content, .side = side}, TailWeight::heavy});
    }
    for (const double confidence : {0.9, 0.95, 0.99}) {
      for (const TailWeight tails : {TailWeight::heavy, TailWeight::light}) {
        all.push_back(
            {{.confidence = confidence, .side = side, .prediction = Prediction{}}, tails});
        for (const double content : {0.9, 0.95, 0.99})
          all.push_back({{content, confidence, side}, tails});
      }
      for (const double content : {0.975, 0.999})  // as in ISO 11608, and plans for reliability
        all.push_back({{content, confidence, side}, TailWeight::heavy});
    }
    for (const double content : {0.9, 0.95, 0.99})  // the highest confidence of ISO 16269-6
      all.push_back({{content, 0.999, side}, TailWeight::heavy});
  }
  for (const TailWeight tails : {TailWeight::heavy, TailWeight::light})
    all.push_back({{0.95, 0.7, Side::upper}, tails});  // EN 689
  return all;
}

// The steps are finer than those between the simulated sizes. Where a gap's threshold is simulated,
// they are fine enough for nearly every depth of Wilks's, on which it depends.
void make_plans(const Usual& usual) {
  const Method method = Gibbs{Pivotal{usual.tails}};
  const Target target(usual.request);
  const ProcedurePointer procedure = procedure_for(method);
  for (std::size_t n = 2; n <= largest_size;) {
    procedure->plan(target, n)->simulate_ahead();
    const bool is_shallow = static_cast<double>(n) * target.above < 40;
    n += std::max<std::size_t>(1, n / (is_shallow ? 1024 : 32));
  }
}

// The second pass finds everything cached, and so omits the trials of a prediction's search.
std::map<ConstantKey, Figures> usual_constants() {
  std::map<ConstantKey, Figures> all;
  const Controls controls;
  const Call call(controls);
  const std::vector<Usual> requests = usual_requests();
  for (std::size_t done = 0; const Usual& usual : requests) {
    {
      const WithoutTable first([](const ConstantKey&, Figures) {});
      make_plans(usual);
    }
    const WithoutTable second([&](const ConstantKey& key, Figures found) { all[key] = found; });
    make_plans(usual);
    std::cerr << "\rrequest " << ++done << " of " << requests.size() << std::flush;
  }
  std::cerr << '\n';
  return all;
}

std::string digits(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

// An entry that does not fit the layout is left out, and so is simulated when it is wanted.
std::map<ConstantRow, std::vector<TableEntry>> as_rows(const std::map<ConstantKey, Figures>& all) {
  std::map<ConstantRow, std::vector<TableEntry>> rows;
  int last_code = 0;
  for (const auto& [key, found] : all) {
    const std::optional<int> code = size_code(key.n);
    const std::int64_t detail =
        key.wilks_depth > 0 ? static_cast<std::int64_t>(key.wilks_depth) : found.spare_misses;
    if (!code || !std::in_range<std::int16_t>(found.value) || !std::in_range<std::int16_t>(detail))
      continue;
    std::vector<TableEntry>& entries = rows[key.row];
    entries.push_back({static_cast<std::int16_t>(*code - (entries.empty() ? 0 : last_code)),
                       static_cast<std::int16_t>(found.value), static_cast<std::int16_t>(detail)});
    last_code = *code;
  }
  return rows;
}

std::string as_source(const std::map<ConstantRow, std::vector<TableEntry>>& rows) {
  constexpr std::array names{"lambda", "gap_threshold", "prediction_level"};
  std::ostringstream heads;
  std::ostringstream bodies;
  std::size_t first = 0;
  for (const auto& [row, entries] : rows) {
    heads << "{{Constant::" << names.at(static_cast<std::size_t>(row.constant)) << ',' << row.tails
          << ',' << digits(row.below) << ',' << digits(row.above) << ',' << digits(row.confidence)
          << (row.is_stand_in ? ",true" : "") << "}," << first << ',' << entries.size() << "},\n";
    for (const TableEntry entry : entries)
      bodies << '{' << entry.size_step << ',' << entry.value << ',' << entry.detail << "},";
    bodies << '\n';
    first += entries.size();
  }
  return "// Written by cpp/tools/tabulate.cpp; do not edit. The layout is in constants.hpp.\n"
         "// NOLINTBEGIN\nconstexpr TableRow table_rows[] = {\n" +
         heads.str() + "};\nconstexpr TableEntry table_entries[] = {\n" + bodies.str() +
         "};\n// NOLINTEND\n";
}

}  // namespace

int main(int count, char** arguments) {
  try {
    if (count != 2) throw std::invalid_argument("give the path of the table to write");
    const std::string source = as_source(as_rows(usual_constants()));
    std::ofstream file(arguments[1], std::ios::binary);
    if (!(file << source << std::flush)) throw std::runtime_error("the table cannot be written");
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
