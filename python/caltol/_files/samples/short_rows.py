"""Rows of a text file that have too few cells, so that their later cells may have shifted left."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..._present.hints import either, offer
from ..._present.text import plural
from ..columns.cells import any_number
from ..columns.problems import Problem, occurring
from ..columns.table import Table


def _are_among(values: NDArray[np.float64], table: Table, column: int) -> NDArray[np.bool_]:
    """Which are within the range of a glance at the column, or within as much again of it."""
    known = [number for number in map(any_number, table.glance(column)) if number is not None]
    if not known:
        return np.zeros(len(values), bool)
    low, high = min(known), max(known)
    return (2 * low - high <= values) & (values <= 2 * high - low)


def short_row_problems(table: Table, column: int) -> list[Problem]:
    """A short row is bad if its value is unlike its column's, and like those of a later column.

    Any other short row that has a value gets a warning.
    """
    if not len(table.short_rows):
        return []
    is_short = np.isin(table.row_numbers, table.short_rows)
    values, whole = table.numbers(column).values, table.only(~is_short)
    rows = np.flatnonzero(is_short & ~np.isnan(values))
    is_shifted = np.zeros(len(table), bool)
    if len(whole) and len(unlike := rows[~_are_among(values[rows], whole, column)]):
        for later in range(column + 1, len(table.names)):
            is_shifted[unlike] |= _are_among(values[unlike], whole, later)
    if len(others := rows[~is_shifted[rows]]):
        table.notes.append(
            f"Warning: there are too few cells in {plural(len(others), 'row')}, from row "
            f"{table.row_numbers[others[0]]}. The absent cells were taken to be the last."
        )

    def describe(row: int) -> str:
        skip = offer("leave it out with {}", "--skip-rows", str(table.row_numbers[row]))
        return (
            f"{table.where(column, row)}, which is like a later column's values, and that row has "
            f"too few cells; {either('write in its empty cell', skip)}"
        )

    return occurring(Problem(is_shifted, describe))
