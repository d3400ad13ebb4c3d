// From a status to an exception.
#pragma once

#include "caltol/interval.hpp"

namespace caltol::detail {

void throw_unless_ok(Status status, std::string_view cause = {});

}  // namespace caltol::detail
