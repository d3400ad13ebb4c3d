"""Delimited text as a grid of cells."""

from __future__ import annotations

import numpy as np

from ... import _core
from ..columns.cells import Row, as_text, is_number
from ..columns.column import Column, Texts
from ..columns.grid import Grid
from ..options import MOST_CELLS, FileError, check_extent

_ROWS_AT_ONCE = 10_000


def _check_quotes(grid: Grid, delimiter: str) -> None:
    """A quote that is left open swallows the following rows, whose values would be lost."""
    may_run_on = np.flatnonzero(np.diff(grid.numbers, append=grid.last_row + 1) > 1)
    for first in range(0, len(may_run_on), _ROWS_AT_ONCE):
        for row in grid.rows(may_run_on[first : first + _ROWS_AT_ONCE]):
            later_lines = [line for cell in row.cells for line in as_text(cell).split("\n")[1:]]
            parts = (part.strip() for line in later_lines for part in line.split(delimiter))
            if any(map(is_number, parts)):
                raise FileError(f"row {row.number} opens a quote that runs on over the next rows")


def split(text: bytes, delimiter: str, first_line: int = 1) -> Grid:
    """`text` is UTF-8, and each of its lines ends with a line feed."""
    cells = _core.split_delimited(text, delimiter, MOST_CELLS)
    check_extent(len(cells["starts"]))
    data = np.frombuffer(text, np.uint8)
    if len(cells["unescaped"]):
        data = np.concatenate([data, cells["unescaped"]])
    cells["lines"] += first_line
    grid = Grid(
        cells=Column(Texts(data, cells["starts"], cells["stops"])),
        firsts=cells["first_cells"][:-1],
        widths=np.diff(cells["first_cells"]),
        spans=cells["spans"],
        numbers=cells["lines"],
        last_row=first_line - 1 + cells["line_count"],
        delimiter=delimiter,
    )
    if b'"' in text:
        _check_quotes(grid, delimiter)
    return grid


def split_lines(lines: list[str], delimiter: str) -> list[Row]:
    """A few lines. Those with no cell are left out."""
    grid = split("".join(f"{line}\n" for line in lines).encode(), delimiter)
    return grid.rows(slice(None))
