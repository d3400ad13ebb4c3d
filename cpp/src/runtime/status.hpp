// Notes on an interval, and from a status to an exception.
#pragma once

#include "caltol/interval.hpp"

namespace caltol::detail {

inline void add_note(Interval& interval, Note note, bool applies = true) {
  interval.notes |= static_cast<std::uint64_t>(applies) * static_cast<std::uint64_t>(note);
}

inline void remove_note(Interval& interval, Note note) {
  interval.notes &= ~static_cast<std::uint64_t>(note);
}

// The `Hint` bits that repeat three of these notes.
inline std::uint8_t hints_among(std::uint64_t notes) {
  return static_cast<std::uint8_t>(notes / static_cast<std::uint64_t>(Note::wide_tail) % 8);
}

// The message gives `cause`, or else the status in words.
void throw_unless_ok(Status status, std::string_view cause = {});

}  // namespace caltol::detail
