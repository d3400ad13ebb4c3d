// The threads that a build has. This is all that differs between OpenMP, standard threads and none.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

namespace caltol::detail {

enum class Threading : std::uint8_t { none, standard, openmp };

Threading threading();

// For a call from this thread that names no number.
int default_threads();

// Runs work(is_caller) once on each of up to `threads`, of which this one is the caller. It takes
// fewer if the system refuses more. `work` must not throw.
void run_on_team(std::size_t threads, const std::function<void(bool is_caller)>& work);

}  // namespace caltol::detail
