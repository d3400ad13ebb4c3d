// What bands and regions share in reading a request and a table.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "caltol/rows.hpp"
#include "math/matrix.hpp"
#include "methods/procedure.hpp"
#include "pivotal/family.hpp"
#include "runtime/checks.hpp"
#include "runtime/target.hpp"

namespace caltol::detail {

// Such as: column 'assay' of x.
std::string column_name(const Rows& x, std::size_t column);

// Those that it carries, which are checked to be as many as its rows.
Takes marks_of(const Rows& x);

// Refuses any.
void check_unmarked(const Rows& x, const std::string& model);

// Refuses, for a `model` such as "band", the parts of a request that only intervals have.
void check_plain_request(const Request& request, const std::string& model);

// The reference shapes of a pivotal Gibbs method; any other Gibbs method is refused.
Family pivotal_tails(const Gibbs& method, const Target& target, const std::string& model);

// What it means that a value is not finite: it throws, unless that is a NaN to be left out.
void check_missing(double value, NanPolicy policy, const std::string& name);

void check_in_support(double value, Support support, std::string_view name);

[[noreturn]] void refuse_not_positive(double value, const std::string& name);

// Names the columns that give column `last`, from the triangle of a factorisation that stopped at
// it. That has `skipped` columns of its own first.
[[noreturn]] void refuse_collinear(const Rows& x, const Matrix& triangle, std::size_t last,
                                   std::size_t skipped);

}  // namespace caltol::detail
