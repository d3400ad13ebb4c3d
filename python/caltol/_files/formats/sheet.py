"""One sheet of a workbook, whichever library read it."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..columns.cells import Cell
from ..options import MOST_CELLS, FileError


class Area(NamedTuple):
    """Rows and columns count from 1."""

    rows: range
    columns: range


@dataclass
class Sheet:
    rows: dict[int, list[Cell]] = field(default_factory=dict)  # by number, from 1
    hidden_rows: list[range] = field(default_factory=list)

    def at(self, row: int, column: int) -> Cell:
        cells = self.rows.get(row, [])
        return cells[column - 1] if column <= len(cells) else ""

    def put(self, row: int, column: int, cell: Cell) -> None:
        cells = self.rows.setdefault(row, [])
        cells += [""] * (column - len(cells))
        cells[column - 1] = cell


class Book(NamedTuple):
    sheet_names: list[str]
    read: Callable[[str], tuple[Sheet, list[Area]]]  # a sheet by name, and its merged areas
    caveat: str = ""


def as_cell(value: Any) -> Cell:
    """From what a workbook's reader gives."""
    if isinstance(value, str | float | datetime.timedelta):
        return value
    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=None)
    if isinstance(value, datetime.date):
        return datetime.datetime.combine(value, datetime.time())
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if type(value) is int and abs(value) <= 2**53:
        return float(value)
    return "" if value is None else str(value)


def check_reach(sheet: str, last_row: int, last_column: int) -> None:
    if last_row * last_column > MOST_CELLS:
        raise FileError(
            f"sheet {sheet!r} has values as far as row {last_row} and column {last_column}, and "
            f"the limit is {MOST_CELLS:,} cells; clear the cells outside the data"
        )
