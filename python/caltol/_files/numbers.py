"""One column's cells as numbers."""

from __future__ import annotations

import math
import statistics

from .cells import Cell, FileError, as_text, is_missing, is_non_detect, is_number, to_number

Entry = tuple[int, Cell]  # a row's number, and its cell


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


def _decimal_mark(entries: list[Entry], name: str, delimiter: str | None) -> str:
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
    # What is left are cells such as 1.234 and 1,234. Semicolons go with decimal commas, unless
    # whole numbers beside them (987 and 1,234) suggest thousands.
    marks = {"," if "," in as_text(cell) else "." for _, cell in doubtful}
    if not marks or (marks == {"."} and delimiter != ";"):
        return "."
    if marks == {","} and delimiter == ";" and len(doubtful) == len(entries):
        return ","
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
    entries: list[Entry], name: str, decimal: str | None, delimiter: str | None, notes: list[str]
) -> list[float]:
    """A value for each entry; NaN for an empty or NA one."""
    present = [entry for entry in entries if not is_missing(entry[1])]
    mark = decimal or _decimal_mark(present, name, delimiter)
    if mark == "," and not decimal:
        notes.append(f"Commas in {name!r} were read as decimal marks.")
    values = []
    for entry in present:
        value = to_number(entry[1], mark)
        if value is None:
            raise _refusal(entry, name, mark, not values)
        if not math.isfinite(value):
            raise FileError(f"{_where(entry, name)}, which is too large to be held as a number")
        values.append(value)
    _check_percent_signs(present, values, name)
    found = iter(values)
    return [math.nan if is_missing(cell) else next(found) for _, cell in entries]
