"""Delimited text as a grid of cells."""

from __future__ import annotations

import numpy as np

from ... import _core
from ..columns.cells import Row
from ..columns.column import Column, Texts
from ..columns.grid import Grid
from ..options import MOST_CELLS, check_extent


def split(text: bytes, delimiter: str, first_line: int = 1) -> Grid:
    """`text` is UTF-8, and each of its lines ends with a line feed."""
    cells = _core.split_delimited(text, delimiter, MOST_CELLS)
    check_extent(len(cells["starts"]))
    data = np.frombuffer(text, np.uint8)
    if len(cells["unescaped"]):
        data = np.concatenate([data, cells["unescaped"]])
    cells["lines"] += first_line
    return Grid(
        cells=Column(Texts(data, cells["starts"], cells["stops"])),
        firsts=cells["first_cells"][:-1],
        widths=np.diff(cells["first_cells"]),
        spans=cells["spans"],
        numbers=cells["lines"],
        last_row=first_line - 1 + cells["line_count"],
        delimiter=delimiter,
    )


def split_lines(lines: list[str], delimiter: str) -> list[Row]:
    """A few lines. Those with no cell are left out."""
    grid = split("".join(f"{line}\n" for line in lines).encode(), delimiter)
    return grid.rows(slice(None))
