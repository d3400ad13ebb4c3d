"""A column of cells, held in arrays so that millions take little more room than their file."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._inputs.arrays import Floats, Mask
from ..._inputs.labels import Codes
from ..._inputs.times import DAY, EPOCH
from .cells import Cell, Percentage


class CellType(IntEnum):
    TEXT = 0
    NUMBER = 1
    DATE = 2
    DURATION = 3
    PERCENTAGE = 4  # a number that its format shows as one


@dataclass(frozen=True)
class Texts:
    """Text i is the UTF-8 in ``data[starts[i]:stops[i]]``."""

    data: NDArray[np.uint8]
    starts: NDArray[np.uint32]
    stops: NDArray[np.uint32]

    @staticmethod
    def of(texts: Sequence[str]) -> Texts:
        encoded = [text.encode(errors="replace") for text in texts]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.uint32)
        return Texts(np.frombuffer(b"".join(encoded), np.uint8), offsets[:-1], offsets[1:])

    @staticmethod
    def empty(count: int) -> Texts:
        nowhere = np.zeros(count, np.uint32)
        return Texts(np.empty(0, np.uint8), nowhere, nowhere)

    def take(self, rows: NDArray[Any] | slice) -> Texts:
        return Texts(self.data, self.starts[rows], self.stops[rows])

    def distinct(self) -> tuple[list[str], Codes]:
        """In the order of their appearance, and each text's place among them."""
        return _core.encode_cells(self.data, self.starts, self.stops, False)

    def shapes(self) -> tuple[list[str], Codes]:
        """The same for the texts with each digit but a leading zero made 1."""
        return _core.encode_cells(self.data, self.starts, self.stops, True)

    def changed(self, change: Callable[[str], str]) -> Texts:
        distinct, codes = self.distinct()
        return Texts.of(list(map(change, distinct))).take(codes)


def _stored(cell: Cell) -> tuple[CellType, float]:
    if isinstance(cell, str):
        return CellType.TEXT, np.nan
    if isinstance(cell, datetime.datetime):
        return CellType.DATE, (cell - EPOCH) / DAY
    if isinstance(cell, datetime.timedelta):
        return CellType.DURATION, cell / DAY
    return CellType.PERCENTAGE if isinstance(cell, Percentage) else CellType.NUMBER, cell


def _restored(kind: int, value: float) -> Cell:
    if kind in (CellType.NUMBER, CellType.PERCENTAGE):
        return value
    try:
        elapsed = datetime.timedelta(milliseconds=round(value * 86_400_000))
        return EPOCH + elapsed if kind == CellType.DATE else elapsed
    except OverflowError:
        return f"{value:g} days"


@dataclass(frozen=True)
class Column:
    """A cell is text, or else a number, a date or a duration that its file stored as such."""

    texts: Texts  # empty for a cell of another type
    types: NDArray[np.uint8] | None = None  # each cell's CellType; None if all are text
    stored: Floats | None = None  # the other types' values, with times in days; NaN for text

    @staticmethod
    def of(cells: Sequence[Cell]) -> Column:
        texts = Texts.of([cell.strip() if isinstance(cell, str) else "" for cell in cells])
        pairs = np.fromiter(map(_stored, cells), [("type", np.uint8), ("value", float)], len(cells))
        return Column(texts, pairs["type"].copy(), pairs["value"].copy())

    @staticmethod
    def typed(values: Floats, kind: CellType) -> Column:
        """NaN is an empty cell."""
        types = np.where(np.isnan(values), CellType.TEXT, kind).astype(np.uint8)
        return Column(Texts.empty(len(values)), types, values)

    def __len__(self) -> int:
        return len(self.texts.starts)

    def take(self, rows: NDArray[Any] | slice) -> Column:
        if self.types is None or self.stored is None:
            return Column(self.texts.take(rows))
        return Column(self.texts.take(rows), self.types[rows], self.stored[rows])

    def emptied(self, rows: Mask) -> Column:
        texts = self.texts
        texts = Texts(texts.data, texts.starts, np.where(rows, texts.starts, texts.stops))
        if self.types is None or self.stored is None:
            return Column(texts)
        types = np.where(rows, np.uint8(CellType.TEXT), self.types)
        return Column(texts, types, np.where(rows, np.nan, self.stored))

    def has_type(self, kind: CellType) -> Mask:
        if self.types is None:
            return np.full(len(self), kind == CellType.TEXT)
        matches: Mask = self.types == kind
        return matches

    def distinct(self) -> tuple[list[Cell], Codes]:
        """In the order of their appearance, and each cell's place among them."""
        texts, codes = self.texts.distinct()
        if self.types is None or self.stored is None or not self.types.any():
            return list(texts), codes
        keys = np.column_stack([self.types, np.where(self.types, self.stored, codes)])
        own_codes, firsts = _core.encode_items(keys.view("V16").ravel(), 0)
        cells = [
            texts[int(value)] if kind == CellType.TEXT else _restored(int(kind), value)
            for kind, value in keys[firsts].tolist()
        ]
        return cells, own_codes

    def cells(self) -> list[Cell]:
        """For a short column, or a part of one."""
        distinct, codes = self.distinct()
        return [distinct[code] for code in codes.tolist()]

    def cell(self, row: int) -> Cell:
        return self.take(slice(row, row + 1)).cells()[0]
