"""The cells of a text file or a sheet, before it is known which row is the header."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .cells import Cell, Row
from .column import Column


def _trimmed(cells: Sequence[Cell]) -> Sequence[Cell]:
    width = len(cells)
    while width and isinstance(last := cells[width - 1], str) and not last.strip():
        width -= 1
    return cells[:width]


@dataclass(frozen=True)
class Grid:
    """It has no empty row. Each array has an element for each row."""

    cells: Column  # row after row
    firsts: NDArray[Any]  # the place there of the row's first cell
    widths: NDArray[Any]  # its number of cells, without trailing empty ones
    spans: NDArray[Any]  # the number with them
    numbers: NDArray[Any]  # counted from 1, as an editor or a spreadsheet shows them
    last_row: int  # the number of the file's last, which may be empty
    delimiter: str | None = None  # None unless the file is text
    quoted_first: bool = False  # whether a text file's rows begin with a quote

    @staticmethod
    def of(rows: Mapping[int, Sequence[Cell]]) -> Grid:
        """From a sheet's rows, by their numbers."""
        filled = {number: row for number in sorted(rows) if (row := _trimmed(rows[number]))}
        widths = np.array(list(map(len, filled.values())), np.int32)
        return Grid(
            cells=Column.of(list(itertools.chain.from_iterable(filled.values()))),
            firsts=np.cumsum(widths) - widths,
            widths=widths,
            spans=widths,
            numbers=np.array(list(filled), np.int32),
            last_row=max(rows, default=0),
        )

    def column(self, column: int, rows: NDArray[Any]) -> Column:
        """`rows` increase."""
        if len(rows) > 1 and rows[-1] - rows[0] == len(rows) - 1:
            widths = self.widths[rows[0] : rows[-1] + 1]
            if column < (width := int(widths.min())) == widths.max():  # then no index is needed
                first = int(self.firsts[rows[0]]) + column
                return self.cells.take(slice(first, first + width * len(rows), width))
        is_short = self.widths[rows] <= column
        places = self.firsts[rows] + np.uint32(column)
        if not is_short.any():
            return self.cells.take(places)
        return self.cells.take(np.where(is_short, 0, places)).emptied(is_short)

    def rows(self, places: NDArray[Any] | slice) -> list[Row]:
        """A few of them."""
        widths = self.widths[places].astype(np.intp)
        starts = np.cumsum(widths) - widths
        wanted = np.arange(widths.sum()) + np.repeat(self.firsts[places] - starts, widths)
        cells = self.cells.take(wanted).cells()
        parts = (self.numbers[places], starts, widths, self.spans[places])
        return [
            Row(number, cells[start : start + width], span)
            for number, start, width, span in zip(*(part.tolist() for part in parts), strict=True)
        ]
