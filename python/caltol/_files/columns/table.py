"""Named columns, over the rows that are data."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._inputs.arrays import Mask
from ..._present.hints import offer, offer_change
from ..options import AbsentColumnError, FileError, listed
from .cells import Cell, as_text
from .column import Column
from .header import same_name
from .labels import Labels, read_labels
from .numbers import Habits, Numbers, Wording, decimal_marks, read_numbers, without_codes

_GLANCED_ROWS = 400


def _no_rows() -> NDArray[Any]:
    return np.empty(0, np.intp)


@dataclass
class Table:
    """A column is read when it is first wanted. Rows are known by their place, counted from 0."""

    names: list[str]
    load: Callable[[int, NDArray[Any]], Column]  # a column's cells, in some of the source's rows
    source_rows: NDArray[Any]  # each row's place in the source
    row_numbers: NDArray[Any]  # and its number in the file, as an editor shows it
    notes: list[str]  # what was inferred or left out
    decimal: str | None = None  # the mark that was given
    between_semicolons: bool = False
    has_row_names: bool = False  # whether the first column only numbers or names the rows
    stated_units: dict[int, str] = field(default_factory=dict)  # by a row under the header
    float32_columns: frozenset[int] = frozenset()  # they are read as their digits
    empty_rows: int = 0  # between the values of a lone column, where they are missing values
    filtered_rows: NDArray[Any] = field(default_factory=_no_rows)  # their places in the source
    short_rows: NDArray[Any] = field(
        default_factory=_no_rows
    )  # the numbers of those that lack cells
    missing_codes: tuple[float, ...] = ()  # the numbers that stand for no result
    digest: str = ""  # the SHA-256 of the file, if it was asked for
    _labels: dict[int, Labels] = field(default_factory=dict, init=False)
    _numbers: dict[int, Numbers] = field(default_factory=dict, init=False)
    _glances: dict[int, list[Cell]] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.source_rows)

    def only(self, rows: Mask) -> Table:
        """The table with the other rows filtered out."""
        return dataclasses.replace(
            self,
            source_rows=self.source_rows[rows],
            row_numbers=self.row_numbers[rows],
            filtered_rows=np.concatenate([self.filtered_rows, self.source_rows[~rows]]),
        )

    def of_filtered_rows(self) -> Table:
        """A table of the rows that were filtered out, to count in. It has no row numbers."""
        rows = np.sort(self.filtered_rows)
        return dataclasses.replace(self, source_rows=rows, row_numbers=rows, notes=[])

    def column(self, column: int, rows: NDArray[Any] | slice = slice(None)) -> Column:
        return self.load(column, self.source_rows[rows])

    def glance(self, column: int) -> list[Cell]:
        """The distinct cells of a few hundred rows, from all through the table."""
        if column not in self._glances:
            rows = np.linspace(0, len(self) - 1, min(len(self), _GLANCED_ROWS)).round()
            self._glances[column] = self.column(column, rows.astype(np.intp)).distinct()[0]
        return self._glances[column]

    def labels(self, column: int) -> Labels:
        if column not in self._labels:
            self._labels[column] = read_labels(self.column(column))
        return self._labels[column]

    def numbers(self, column: int) -> Numbers:
        if column not in self._numbers:
            wording = Wording(
                name=repr(self.names[column]),
                where=lambda row: self.where(column, row),
                leave_out=lambda row: offer(
                    "leave it out with {}", "--skip-rows", str(self.row_numbers[row])
                ),
                name_mark=lambda mark: offer_change("{}", "--decimal", mark),
            )
            habits = Habits(self.between_semicolons, lambda: self._decimal_marks)
            numbers = read_numbers(self.column(column), self.decimal, habits, wording)
            self._numbers[column] = without_codes(numbers, self.missing_codes, wording.name)
        return self._numbers[column]

    @cached_property
    def _decimal_marks(self) -> frozenset[str]:
        columns = range(len(self.names))
        return decimal_marks({cell for column in columns for cell in self.glance(column)})

    def where(self, column: int, row: int) -> str:
        """A cell, for a message."""
        text = as_text(self.column(column, slice(row, row + 1)).cell(0))
        return f"row {self.row_numbers[row]} of {self.names[column]!r} has {text[:60]!r}"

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
        raise AbsentColumnError(
            f"{flag} {wanted!r} is not in the file, whose columns are {listed(names)}", flag
        )

    def title(self, column: int) -> str:
        """Its name, with its number if another has that name too."""
        name = self.names[column]
        return name if self.names.count(name) == 1 else f"{name} (column {column + 1})"

    def handle(self, column: int) -> str:
        """What a flag can call it."""
        name = self.names[column]
        can_be_typed = name.isprintable() and "=" not in name
        return name if can_be_typed and self.names.count(name) == 1 else str(column + 1)
