"""Quoted cells that run over several lines. A stray quote would swallow whole rows in that way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..columns.cells import Cell, is_entry, is_value
from ..columns.grid import Grid
from ..options import FileError

_ROWS_FOR_SHAPE = 200


class _DataShape:
    """Where the file's rows have their numbers, and how many cells they have."""

    def __init__(self, grid: Grid) -> None:
        places = np.unique(np.linspace(0, len(grid.numbers) - 1, _ROWS_FOR_SHAPE).astype(np.intp))
        rows = [row for row in grid.rows(places) if any(map(is_value, row.cells))]
        self._most_cells = max((row.spans for row in rows), default=0)
        self._fewest_cells = min((row.spans for row in rows), default=0)
        self._numeric = [
            column
            for column in range(self._most_cells)
            if 2 * sum(is_value(row.at(column)) for row in rows)
            > sum(row.at(column) != "" for row in rows)
        ]

    def fits(self, cells: Sequence[Cell]) -> bool:
        """With no sound row to go by, any line that has a number does."""
        if not self._numeric:
            return any(map(is_value, cells))
        if not max(self._numeric[-1] + 1, self._fewest_cells) <= len(cells) <= self._most_cells:
            return False
        own = [cells[column] for column in self._numeric]
        words = sum(cell != "" and not is_entry(cell) for cell in own)
        return any(map(is_value, own)) and words <= len(own) // 2


def _rows_of_several_lines(
    text: bytes, grid: Grid, first_line: int
) -> Iterator[tuple[int, list[str]]]:
    """Each one's place in the grid, and its lines."""
    lengths = np.diff(grid.numbers, append=grid.last_row + 1)
    if not len(places := np.flatnonzero(lengths > 1)):
        return
    starts = np.concatenate([[0], np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n")) + 1])
    firsts = grid.numbers[places] - first_line
    stops = np.minimum(firsts + lengths[places], len(starts) - 1)
    for place, start, stop in zip(
        places.tolist(), starts[firsts].tolist(), starts[stops].tolist(), strict=True
    ):
        own = text[start:stop]
        if b'"' in own and len(lines := own.decode(errors="replace").strip().split("\n")) > 1:
            yield place, lines


def check_quotes(text: bytes, delimiter: str, grid: Grid, first_line: int) -> None:
    """Refuses a row that has more lines in the shape of a data row than it accounts for itself."""
    shape = None
    for place, lines in _rows_of_several_lines(text, grid, first_line):
        shape = shape or _DataShape(grid)
        (row,) = grid.rows(np.array([place]))
        split = ([cell.strip().strip('"') for cell in line.split(delimiter)] for line in lines)
        accounted_for = 1 if shape.fits([*map(row.at, range(row.spans))]) else 0
        if sum(map(shape.fits, split)) > accounted_for:
            raise FileError(
                f"row {row.number} opens a quote that runs on over the next rows, and would "
                "swallow their values. Close the quote; or if it is a ditto mark, write out what "
                "it repeats; or if the cell does have several lines, join them into one"
            )
