"""A grid as a table: the columns' names, and the rows below them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._present.text import plural, printable
from .cells import FileError, Row, as_text
from .delimiter import RULE
from .grid import Block, Grid, Mask
from .header import filled, find_header, same_name
from .options import FileOptions

_IDENTIFIER = re.compile(r"id|nr?|no\.?|#|index|row|obs|number|sample|part|unit|run|day", re.I)


class Table(NamedTuple):
    grid: Grid
    names: list[str]
    body: Mask  # the rows of the grid that are data
    row_names: bool  # whether the first column only numbers or names the rows

    def column(self, column: int) -> Iterator[Block]:
        return self.grid.column(column, self.body)

    def row_number(self, place: int | np.integer) -> int:
        """In the file, of the data row at that place."""
        return int(self.grid.numbers[self.body][place])

    def head(self) -> list[Row]:
        return [row for row, is_data in zip(self.grid.head, self.body, strict=False) if is_data]

    def find(self, wanted: str, flag: str) -> int:
        """By exact name, then ignoring case and spaces, then by number."""
        names = self.names
        matches = [index for index, name in enumerate(names) if name == wanted]
        matches = matches or [index for index, name in enumerate(names) if same_name(name, wanted)]
        if len(matches) > 1:
            numbers = " or ".join(str(index + 1) for index in matches)
            raise FileError(
                f"several columns are named {wanted!r}; give {flag} its number, {numbers}"
            )
        if matches:
            return matches[0]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
            return int(wanted) - 1
        raise FileError(f"{flag} {wanted!r} is not in the file, whose columns are {listed(names)}")

    def title(self, column: int) -> str:
        """Its name, with its number if another has that name too."""
        name = self.names[column]
        return name if self.names.count(name) == 1 else f"{name} (column {column + 1})"


def listed(names: list[str]) -> str:
    return ", ".join(map(repr, names[:20])) + (", ..." if len(names) > 20 else "")


def _has_row_names(grid: Grid, header: Row, rows: list[Row]) -> bool:
    """R writes no name above its row names, so every name stands one column too far left."""
    if grid.delimiter is None or any(len(row.cells) != header.spans + 1 for row in rows):
        return False
    first = [row.cells[0] for row in rows]
    if len(set(first)) < len(first):
        return False
    counted = first == [str(1 + i) for i in range(len(first))]
    # Between commas, the extra cell may be the decimals of an unquoted 9,5.
    cut = grid.delimiter == "," and all(any(map(str.isdecimal, row.cells[2:])) for row in rows)
    if grid.quoted_first or (counted and not cut and not _IDENTIFIER.fullmatch(header.at(0))):
        return True
    if grid.delimiter == "," or grid.delimiter.startswith(" "):
        return False  # the rows' widths refuse it
    raise FileError(
        f"the header has {plural(header.spans, 'name')}, and each row one cell more: either the "
        "first column or the last has no name. Name it, or give --header-row 0 --skip-rows "
        f"{header.number} and the --column's number"
    )


def _check_widths(grid: Grid, body: Mask, named: int) -> None:
    """A cell that is cut in two, or an empty one between spaces, would shift the rest unseen."""
    spaced = str(grid.delimiter).startswith(" ")
    if spaced:
        named = named or int(grid.widths[body][0])
    wrong = body & (grid.widths != named if spaced else grid.widths > named)
    if (spaced or grid.delimiter == ",") and named and wrong.any():
        place = wrong.argmax()
        advice = (
            "Between spaces, write NA in an empty cell and quote a label that has a space, or "
            "name the real --delimiter or --header-row, or leave the row out with --skip-rows"
            if spaced
            else "If a number has a comma, put it in quotes, or name the real --delimiter"
        )
        raise FileError(
            f"row {grid.numbers[place]} has {plural(grid.widths[place], 'cell')}, and the header "
            f"has {named}. {advice}"
        )


def find_table(grid: Grid, options: FileOptions) -> Table:
    if beyond := [rows.start for rows in options.skip_rows if rows.start > grid.last_row]:
        raise FileError(f"--skip-rows names row {beyond[0]}, and the last is row {grid.last_row}")
    if grid.skipped:
        grid.notes.append(f"Left out by --skip-rows: {plural(grid.skipped, 'row')}.")
    rules = [row.number for row in grid.head if RULE.fullmatch(" ".join(row.cells))]
    if len(grid.head) and max(map(filled, grid.head)) == 1:
        rules = [number for number in rules if number <= grid.head[0].number + 1]
    rows = [row for row in grid.head if row.number not in rules]
    if not rows:
        raise FileError("the file is empty, or holds no numbers")
    header = rows[0] if grid.named else find_header(rows, options)
    body = grid.numbers > (header.number if header else 0)
    body[: len(grid.head)] &= ~np.isin(grid.numbers[: len(grid.head)], rules)
    if not body.any():
        raise FileError("the file holds no numbers: there is nothing below its first row")
    if rules:
        grid.notes.append(f"Left out as a ruled line: row {', '.join(map(str, rules[:9]))}.")
    if header and (above := rows.index(header)):
        title = printable(as_text(rows[0].cells[-1 if filled(rows[0]) == 1 else 0]))
        grid.notes.append(
            f"Read as a title, above the header: {plural(above, 'row')}, from {title[:60]!r}."
        )
    names = list(map(as_text, header.cells)) if header else []
    data = [row for row in rows if not header or row.number > header.number]
    if header and _has_row_names(grid, header, data):
        names.insert(0, "")
        grid.notes.append(
            "The header has one name too few, so the first column is row names, as R writes."
        )
    elif header and options.header_row is None and all(map(str.isdecimal, filter(None, names))):
        grid.notes.append(
            f"Row {header.number} was taken to be the header; --header-row overrides."
        )
    _check_widths(grid, body, len(names))
    counted = all(as_text(row.at(0)).isdecimal() for row in data)
    row_names = (
        len(names) > 1
        and names[0] == ""
        and counted
        and len({row.at(0) for row in data}) == len(data)
    )
    names += [""] * (int(grid.widths[body].max()) - len(names))
    return Table(grid, [name or f"column {1 + i}" for i, name in enumerate(names)], body, row_names)
