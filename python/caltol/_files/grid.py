"""A file's cells, by column. A block of cells is one string, so it takes no more than the file."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .cells import Row
from .options import FileOptions, check_extent

BETWEEN = "\0"
BLOCK_ROWS = 4096
HEAD_ROWS = 1100

Mask = NDArray[np.bool_]


class Block(NamedTuple):
    """Consecutive chosen cells of one column."""

    numbers: NDArray[Any]  # of their rows
    text: str

    def cells(self) -> list[str]:
        return self.text.split(BETWEEN)


class Grid:
    """The rows that are neither empty nor skipped."""

    def __init__(self, options: FileOptions, delimiter: str | None = None) -> None:
        self.delimiter = delimiter  # None unless the file is text
        self.notes: list[str] = []
        self.head: list[Row] = []
        self.quoted_first = False  # whether a text file's rows begin with a quote
        self.named = False  # whether the format itself says that the first row is the header
        self.digest = ""
        self.skipped = 0
        self.last_row = 0
        self._options = options
        self._blocks: list[
            tuple[NDArray[Any], NDArray[Any], list[str]]
        ] = []  # rows, widths, columns
        self._cells = 0

    @cached_property
    def numbers(self) -> NDArray[Any]:
        """Of the rows, once all have been added."""
        return np.concatenate([np.empty(0, np.int32), *(block[0] for block in self._blocks)])

    @cached_property
    def widths(self) -> NDArray[Any]:
        """Of the rows, without their trailing empty cells."""
        return np.concatenate([np.empty(0, np.int32), *(block[1] for block in self._blocks)])

    def add_rows(self, numbers: Sequence[int], rows: list[list[str]]) -> None:
        check_extent(len(rows) * max(map(len, rows)))
        columns = [list(map(str.strip, one)) for one in itertools.zip_longest(*rows, fillvalue="")]
        widths = np.zeros(len(rows), np.int32)
        for width, column in enumerate(columns, 1):
            widths[np.fromiter(map(bool, column), bool, len(rows))] = width
        kept = self.add_columns(
            np.array(numbers, np.int32), list(map(BETWEEN.join, columns)), widths
        )
        self.head += (
            Row(numbers[i], [column[i] for column in columns[: widths[i]]], len(rows[i]))
            for i in np.flatnonzero(kept)[: HEAD_ROWS - len(self.head)].tolist()
        )

    def add_columns(self, numbers: NDArray[Any], columns: list[str], widths: NDArray[Any]) -> Mask:
        """For rows below the head. Returns those that were kept."""
        self.last_row = int(numbers[-1])
        kept: Mask = widths > 0
        for rows in self._options.skip_rows:
            kept &= (numbers < rows.start) | (numbers >= rows.stop)
        self.skipped += int((widths > 0).sum() - kept.sum())
        if kept.any():
            columns = [some_cells(text, kept) for text in columns[: widths[kept].max()]]
            self._blocks.append((numbers[kept], widths[kept], columns))
            self._cells += len(columns) * int(kept.sum())
            check_extent(self._cells)
        return kept

    def fill(self, rows: Iterable[list[str]]) -> Grid:
        """With consecutive rows, from row 1."""
        remaining = iter(rows)
        while block := list(itertools.islice(remaining, BLOCK_ROWS)):
            self.add_rows(range(self.last_row + 1, self.last_row + 1 + len(block)), block)
        return self

    def column(self, column: int, chosen: Mask) -> Iterator[Block]:
        start = 0
        for numbers, _, columns in self._blocks:
            part = chosen[start : start + len(numbers)]
            start += len(numbers)
            if part.any():
                text = columns[column] if column < len(columns) else BETWEEN * (len(numbers) - 1)
                yield Block(numbers if part.all() else numbers[part], some_cells(text, part))

    def cells(self, column: int, places: NDArray[Any]) -> list[str]:
        """Those in a few rows, given by their increasing places in the grid."""
        chosen = np.zeros(len(self.numbers), bool)
        chosen[places] = True
        return [cell for block in self.column(column, chosen) for cell in block.cells()]


def some_cells(text: str, chosen: Mask) -> str:
    if chosen.all():
        return text
    data = np.frombuffer((text + BETWEEN).encode(), np.uint8)
    sizes = np.diff(np.flatnonzero(data == ord(BETWEEN)), prepend=-1)
    some: str = data[np.repeat(chosen, sizes)][:-1].tobytes().decode()
    return some
