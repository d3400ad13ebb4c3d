// No team, for a build that is to be serial.
#include "runtime/team.hpp"

namespace caltol::detail {

Threading threading() { return Threading::none; }

int default_threads() { return 1; }

void run_on_team(std::size_t /*threads*/, const std::function<void(bool is_caller)>& work) {
  work(true);
}

}  // namespace caltol::detail
