"""Which rows are a title, which is the header, and which are data."""

from __future__ import annotations

import re
from typing import NamedTuple

from .._present.text import plural, printable
from .cells import Cell, FileError, Row, as_text, is_entry, is_number
from .sheet import FileOptions

_LOOKED_AT = 1000
_HINT = "give the row of the column names with --header-row (0 if there is none)"


class Layout(NamedTuple):
    names: list[str]
    named: int  # the number of columns that the header spans; 0 with no header
    body: list[Row]
    notes: list[str]


def same_name(cell: Cell, wanted: str) -> bool:
    return as_text(cell).casefold().split() == wanted.casefold().split()


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)


def _leading_rows(rows: list[Row]) -> list[Row]:
    """The rows above the first that has a measurement where the table has numbers."""
    late = rows[:_LOOKED_AT][min(len(rows), _LOOKED_AT) // 2 :]
    numeric = {column for row in late for column, cell in enumerate(row.cells) if is_number(cell)}
    for index, row in enumerate(rows):
        entries = (
            cell for column, cell in enumerate(row.cells) if column in numeric or not numeric
        )
        if any(map(is_entry, entries)):
            return rows[:index]
    return rows[:1]


def _guess_header(leading: list[Row], width: int) -> Row | None:
    """A row that might be a mistyped first value is never passed over in silence."""
    if not leading:
        return None
    block = leading[-1:]
    for row in reversed(leading[:-1]):  # an empty row sets a title apart
        if row.number + 1 < block[0].number and max(map(_filled, block)) >= width - 1:
            break
        block.insert(0, row)
    if width > 1:
        return max(block, key=_filled)
    header = as_text(block[-1].cells[-1])
    above = as_text(block[-2].cells[-1]) if len(block) > 1 else None
    if re.match(r"[~=+-]?[.,]?\d", header) or (
        above and " " not in above and not same_name(above, header)
    ):
        raise FileError(
            f"row {block[-1].number}: {header!r} may be the column's name, or text among the "
            f"numbers; correct it, name the --column, or {_HINT}"
        )
    return block[-1]


def _find_header(rows: list[Row], options: FileOptions) -> Row | None:
    if options.header_row is not None:
        header = next((row for row in rows if row.number == options.header_row), None)
        if header is None and options.header_row:
            raise FileError(f"--header-row is {options.header_row}, but that row is empty")
        return header
    width = max(map(_filled, rows[:_LOOKED_AT][-20:]))
    leading = _leading_rows(rows)
    # A row that has the asked-for names is the header, even if it has numbers too.
    asked = [*options.columns, *filter(None, [options.by])]
    wanted = [name for name in asked if not (name.isdecimal() and int(name) <= width)]
    candidates = [
        row
        for row in rows[: len(leading) + 50]
        if wanted and all(any(same_name(cell, name) for cell in row.cells) for name in wanted)
    ]
    if candidates:
        in_leading = [row for row in candidates if row in leading]
        return in_leading[-1] if in_leading else candidates[0]
    return _guess_header(leading, width)


def find_layout(rows: list[Row], options: FileOptions) -> Layout:
    if not rows:
        raise FileError("the file is empty, or holds no numbers")
    header = _find_header(rows, options)
    start = 0 if header is None else rows.index(header)
    body = rows if header is None else rows[start + 1 :]
    if not body:
        raise FileError("the file holds no numbers: there is nothing below its first row")
    notes = []
    if start:
        title = printable(as_text(rows[0].cells[-1] if _filled(rows[0]) == 1 else rows[0].cells[0]))
        notes.append(
            f"Read as a title, above the header: {plural(start, 'row')}, from {title[:60]!r}."
        )
    header = header or Row(0, [])
    width = max(len(header.cells), *(len(row.cells) for row in body))
    names = [as_text(header.at(column)) or f"column {column + 1}" for column in range(width)]
    return Layout(names, len(header.cells), body, notes)
