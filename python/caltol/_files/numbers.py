"""One column's cells as numbers.

Every cell is checked, but through its shape: the cell with each digit but a leading zero made 1.
Whether a cell is a number depends on nothing else, and a million cells have only a few shapes.
"""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._inputs.arrays import Floats
from .._inputs.labels import Codes
from .cells import (
    TO_PYTHON,
    TYPED,
    FileError,
    Kind,
    as_text,
    is_missing,
    is_non_detect,
    is_number,
    qualified,
    respelled,
    to_number,
)
from .grid import BETWEEN, Block, Mask, some_cells
from .layout import Table

Kinds = NDArray[np.uint8]


class Habits(NamedTuple):
    """What the file's first rows suggest of its decimal mark."""

    semicolons: bool
    marks: frozenset[str]  # those that some cell has as its decimal mark, beyond doubt


def habits_of(table: Table) -> Habits:
    cells = {cell for row in table.head()[:200] for cell in row.cells}
    marks = frozenset(mark for cell in cells if (mark := _only_mark(cell)) and mark in cell)
    return Habits(table.grid.delimiter == ";", marks)


def _only_mark(cell: str) -> str | None:
    """The decimal mark under which it is a number, if there is just one."""
    marks = [mark for mark in ".," if to_number(cell, mark) is not None]
    return marks[0] if len(marks) == 1 else None


def _is_doubtful(cell: str) -> bool:
    """Such as 1.234 and 1,234."""
    point, comma = to_number(cell, "."), to_number(cell, ",")
    return point is not None and comma is not None and point != comma


def _shapes(block: Block) -> tuple[list[str], Codes]:
    """The distinct ones, and each cell's place among them."""
    return _core.encode_cells(respelled(block.text), True)


def _among(block: Block, wanted: Collection[str]) -> Mask:
    shapes, codes = _shapes(block)
    found: Mask = np.array([shape in wanted for shape in shapes])[codes]
    return found


class _Column:
    def __init__(self, table: Table, column: int) -> None:
        self.name = table.names[column]
        self.blocks = list(table.column(column))
        self.block_shapes = [frozenset(_shapes(block)[0]) for block in self.blocks]
        self._collect_shapes()

    def _collect_shapes(self) -> None:
        every = frozenset[str]().union(*self.block_shapes)
        self.missing = frozenset(filter(is_missing, every))
        self.shapes = every - self.missing

    def strip_qualifiers(self) -> Kinds:
        """Leaves each cell's number, if it has one, and returns what stood around it."""
        marked = frozenset(
            shape for shape in self.shapes if not is_number(shape) and qualified(shape)
        )
        parts = []
        for place, block in enumerate(self.blocks):
            kinds = np.zeros(len(block.numbers), np.uint8)
            if not marked.isdisjoint(self.block_shapes[place]):
                cells, codes = _core.encode_cells(block.text, False)
                found = [None if is_number(cell) else qualified(cell) for cell in cells]
                kinds = np.array([one.kind if one else Kind.MEASURED for one in found], np.uint8)[
                    codes
                ]
                bare = np.array(
                    [one.number if one else cell for one, cell in zip(found, cells, strict=True)],
                    object,
                )
                self.blocks[place] = block = block._replace(text=BETWEEN.join(bare[codes]))
                self.block_shapes[place] = frozenset(_shapes(block)[0])
            parts.append(kinds)
        self._collect_shapes()
        return np.concatenate(parts)

    def _having(self, shapes: Collection[str]) -> Iterator[tuple[int, str]]:
        for block, own in zip(self.blocks, self.block_shapes, strict=True):
            if not own.isdisjoint(shapes):
                entries = zip(block.numbers.tolist(), block.cells(), strict=True)
                yield from itertools.compress(entries, _among(block, shapes).tolist())

    def first(self, test: Callable[[str], object]) -> tuple[int, str] | None:
        """The row and text of the first cell whose shape passes."""
        return next(self._having(frozenset(filter(test, self.shapes))), None)

    def mask(self, test: Callable[[str], object]) -> Mask:
        shapes = frozenset(filter(test, self.shapes))
        return np.concatenate([_among(block, shapes) for block in self.blocks])

    def entry(self, place: int) -> tuple[int, str]:
        for block in self.blocks:
            if place < len(block.numbers):
                break
            place -= len(block.numbers)
        return int(block.numbers[place]), block.cells()[place]

    def where(self, entry: tuple[int, str]) -> str:
        return f"row {entry[0]} of {self.name!r} has {as_text(entry[1])[:60]!r}"

    def values(self, mark: str) -> Floats:
        parts = []
        for block, own in zip(self.blocks, self.block_shapes, strict=True):
            if mark == "," and TYPED in block.text:
                parts.append(np.array([to_number(cell, mark) for cell in block.cells()], float))
                continue
            values, present = np.full(len(block.numbers), np.nan), np.ones(len(block.numbers), bool)
            if not own.isdisjoint(self.missing):
                present = ~_among(block, self.missing)
            if present.any():
                text = respelled(some_cells(block.text, present))
                if any(shape != shape.translate(TO_PYTHON[mark]) for shape in own):
                    text = text.translate(TO_PYTHON[mark])
                values[present] = _core.parse_cells(text)
            parts.append(values)
        return np.concatenate(parts)


def _refusal(column: _Column, entry: tuple[int, str], decimal: str) -> FileError:
    if is_non_detect(entry[1]):
        cause = "a censored value with no plain bound; write it as <5 or >100"
    elif re.fullmatch(r"[\d.,]+ ?U?R", entry[1]):
        cause = f"a rejected result; leave it out with --skip-rows {entry[0]}"
    elif is_number(entry[1]):
        cause = f"which is not a number when the decimal mark is {decimal!r}; see --decimal"
    else:
        cause = f"which is not a number; correct it, or leave it out with --skip-rows {entry[0]}"
        is_first = entry == column.first(bool)
        cause += " (if it is the column's name, see --header-row)" if is_first else ""
    return FileError(f"{column.where(entry)}, {cause}")


def _decimal_mark(column: _Column, habits: Habits) -> str:
    """The first cell that is a number under one mark only decides."""
    if deciding := column.first(lambda shape: _only_mark(shape) or not is_number(shape)):
        mark = _only_mark(deciding[1])
        if mark is None:
            raise _refusal(column, deciding, ".")
        # A spreadsheet that takes decimal points for thousands makes 1.812.345.678 of 1812.345678.
        other = "," if mark == "." else "."
        if other in habits.marks and not any(mark in shape for shape in column.shapes):
            raise FileError(
                f"{column.where(deciding)}, but elsewhere {other!r} is the decimal mark, so the "
                "number may have been damaged by a spreadsheet. Export it again; or if those do "
                f"separate thousands, give --decimal {mark}"
            )
        return mark
    # What is left are cells such as 1.234 and 1,234. Between semicolons either mark is in use, and
    # is taken as decimal if every cell has it; whole numbers beside them (987) suggest thousands.
    doubtful = column.first(_is_doubtful)
    marks = {"," if "," in shape else "." for shape in column.shapes if _is_doubtful(shape)}
    if not doubtful or (marks == {"."} and not habits.semicolons and "," not in habits.marks):
        return "."
    if (
        len(marks) == 1
        and habits.semicolons
        and habits.marks <= marks
        and all(map(_is_doubtful, column.shapes))
    ):
        return marks.pop()
    raise FileError(
        f"{column.where(doubtful)}, which is ambiguous: the mark may be decimal, or separate "
        "thousands. Name the decimal mark, with --decimal . or --decimal ,"
    )


def _check_thousands(column: _Column, values: Floats, mark: str) -> None:
    """Among 1,25 and 1,31, a cell of 1.234 was typed with the other mark, and is not 1234."""

    def is_grouped(shape: str) -> bool:
        return mark not in shape and _is_doubtful(shape)

    if not (entry := column.first(is_grouped)):
        return
    grouped = column.mask(is_grouped)
    others = np.abs(values[~grouped & ~np.isnan(values)])
    if len(others) and np.abs(values[grouped]).min() > 50 * others.max():
        raise FileError(
            f"{column.where(entry)}, which is far above the rest if its mark separates thousands. "
            f"Correct it if the mark is decimal, or else give --decimal {mark}"
        )


def _check_percent_signs(column: _Column, values: Floats) -> None:
    """A sign is a unit, so 95% is 95; beside 0.95 that would be wrong."""
    signed = column.first(lambda shape: shape.endswith("%"))
    if not signed or not (bare := column.first(lambda shape: not shape.endswith("%"))):
        return
    has_sign = column.mask(lambda shape: shape.endswith("%"))
    if 10 * np.nanmedian(np.abs(values[~has_sign])) < np.median(np.abs(values[has_sign])):
        raise FileError(
            f"{column.where(bare)} with no percent sign, and row {signed[0]} has one; write the "
            "whole column in one way"
        )


def read_numbers(table: Table, index: int, decimal: str | None, habits: Habits) -> Floats:
    """A value for each row; NaN for an empty or NA one."""
    return _read(_Column(table, index), decimal, habits, table.grid.notes)


def read_qualified(
    table: Table, index: int, decimal: str | None, habits: Habits
) -> tuple[Floats, Kinds]:
    """The same where a cell may be only a bound, such as <5. ND gives NaN."""
    column = _Column(table, index)
    kinds = column.strip_qualifiers()
    return _read(column, decimal, habits, table.grid.notes), kinds


def _read(column: _Column, decimal: str | None, habits: Habits, notes: list[str]) -> Floats:
    mark = decimal or _decimal_mark(column, habits)
    if not decimal and (mark == "," or habits.semicolons):
        notes.append(
            f"The decimal mark in {column.name!r} was taken to be {mark!r}; --decimal overrides."
        )
    if entry := column.first(lambda shape: to_number(shape, mark) is None):
        raise _refusal(column, entry, mark)
    values = column.values(mark)
    if (infinite := np.isinf(values)).any():
        where = column.where(column.entry(int(infinite.argmax())))
        raise FileError(f"{where}, which is too large to be held as a number")
    if not decimal:
        _check_thousands(column, values, mark)
    _check_percent_signs(column, values)
    present = np.flatnonzero(~np.isnan(values[-100:])) + max(0, len(values) - 100)
    with np.errstate(over="ignore", invalid="ignore"):
        if (
            len(present) > 4
            and (last := values[present[-1]])
            and math.isclose(last, np.nansum(values[: present[-1]]))
        ):
            notes.append(
                f"Check the last value: {column.where(column.entry(present[-1]))}, the sum of the "
                "rest."
            )
    return values
