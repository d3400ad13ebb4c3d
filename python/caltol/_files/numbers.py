"""One column's cells as numbers."""

from __future__ import annotations

import math
import statistics
from typing import NamedTuple

from .cells import Cell, FileError, Row, as_text, is_missing, is_non_detect, is_number, to_number

Entry = tuple[int, Cell]  # a row's number, and its cell


class Habits(NamedTuple):
    """What the rest of the file suggests of its decimal mark."""

    semicolons: bool
    decimal_points: bool
    decimal_commas: bool


def habits_of(rows: list[Row], delimiter: str | None) -> Habits:
    cells = [cell for row in rows[:200] for cell in row.cells]
    readable = {
        (to_number(cell, ".") is not None, to_number(cell, ",") is not None) for cell in cells
    }
    return Habits(delimiter == ";", (True, False) in readable, (False, True) in readable)


def _where(entry: Entry, name: str) -> str:
    return f"row {entry[0]} of {name!r} has {as_text(entry[1])[:60]!r}"


def _refusal(entry: Entry, name: str, decimal: str, first: bool) -> FileError:
    if is_non_detect(entry[1]):
        cause = (
            "a non-detect or censored value. caltol has no method for those, and dropping or "
            "replacing them would bias the limits"
        )
    elif is_number(entry[1]):
        cause = f"which is not a number when the decimal mark is {decimal!r}; see --decimal"
    else:
        cause = "which is not a number; correct it, or empty the cell to leave it out"
        cause += " (if the data start further down, see --header-row)" if first else ""
    return FileError(f"{_where(entry, name)}, {cause}")


def _decimal_mark(entries: list[Entry], name: str, habits: Habits) -> str:
    """The first cell that is a number under one mark only decides."""
    doubtful = []
    for entry in entries:
        point, comma = to_number(entry[1], "."), to_number(entry[1], ",")
        if (point is None) != (comma is None):
            return "." if comma is None else ","
        if point is None:
            raise _refusal(entry, name, ".", entry is entries[0])
        if point != comma:
            doubtful.append(entry)
    # What is left are cells such as 1.234 and 1,234. Between semicolons either mark is in use, and
    # is taken as decimal if every cell has it; whole numbers beside them (987) suggest thousands.
    marks = {"," if "," in as_text(cell) else "." for _, cell in doubtful}
    if not marks or (marks == {"."} and not habits.semicolons and not habits.decimal_commas):
        return "."
    mark = marks.pop()
    unopposed = not (habits.decimal_commas if mark == "." else habits.decimal_points)
    if not marks and habits.semicolons and unopposed and len(doubtful) == len(entries):
        return mark
    raise FileError(
        f"{_where(doubtful[0], name)}, which is ambiguous: the mark may be decimal, or separate "
        "thousands. Name the decimal mark, with --decimal . or --decimal ,"
    )


def _check_percent_signs(entries: list[Entry], values: list[float], name: str) -> None:
    """A sign is a unit, so 95% is 95; beside 0.95 that would be wrong."""
    signed = [isinstance(cell, str) and cell.endswith("%") for _, cell in entries]
    if len(set(signed)) < 2:
        return
    with_sign, without = (
        statistics.median(
            abs(value) for value, has in zip(values, signed, strict=True) if has == wanted
        )
        for wanted in (True, False)
    )
    if 10 * without < with_sign:
        raise FileError(
            f"{_where(entries[signed.index(False)], name)} with no percent sign, and row "
            f"{entries[signed.index(True)][0]} has one; write the whole column in one way"
        )


def read_numbers(
    entries: list[Entry], name: str, decimal: str | None, habits: Habits, notes: list[str]
) -> list[float]:
    """A value for each entry; NaN for an empty or NA one."""
    present = [entry for entry in entries if not is_missing(entry[1])]
    mark = decimal or _decimal_mark(present, name, habits)
    if not decimal and (mark == "," or habits.semicolons):
        notes.append(f"The decimal mark in {name!r} was taken to be {mark!r}; --decimal overrides.")
    values: list[float] = []
    for entry in present:
        value = to_number(entry[1], mark)
        if value is None:
            raise _refusal(entry, name, mark, not values)
        if not math.isfinite(value):
            raise FileError(f"{_where(entry, name)}, which is too large to be held as a number")
        values.append(value)
    _check_percent_signs(present, values, name)
    if len(values) > 4 and values[-1] and math.isclose(values[-1], sum(values[:-1])):
        notes.append(f"Check the last value: {_where(present[-1], name)}, the sum of the rest.")
    found = iter(values)
    return [math.nan if is_missing(cell) else next(found) for _, cell in entries]
