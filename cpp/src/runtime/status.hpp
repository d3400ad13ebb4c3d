// Notes on an interval, and from a status to an exception.
#pragma once

#include "caltol/interval.hpp"

namespace caltol::detail {

inline void add_note(Interval& interval, Note note) {
  interval.notes |= static_cast<std::uint16_t>(note);
}

inline void add_hint(Interval& interval, Hint hint, bool applies) {
  interval.hints |=
      static_cast<std::uint8_t>(static_cast<unsigned>(applies) * static_cast<unsigned>(hint));
}

inline void remove_hint(Interval& interval, Hint hint) {
  interval.hints &= static_cast<std::uint8_t>(~static_cast<unsigned>(hint));
}

// The message gives `cause`, or else the status in words.
void throw_unless_ok(Status status, std::string_view cause = {});

}  // namespace caltol::detail
