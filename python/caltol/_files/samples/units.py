"""Each sample's unit, which must not change within it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._inputs.arrays import Mask
from ..._present.hints import either, offer, offer_change
from ..columns.cells import is_missing
from ..columns.groups import Groups
from ..columns.problems import Problem, occurring
from ..columns.table import Table
from ..columns.units import unit_key
from ..options import listed
from ..roles.role import Measured
from .bounds import Bounded

_NO_UNIT = -1


class Units(NamedTuple):
    of_groups: list[str]  # empty for a group that has none
    problems: list[Problem]


class _Catalogue:
    """Numbers the units, so that all spellings of one have its number."""

    def __init__(self) -> None:
        self.spellings: list[str] = []  # the first of each
        self._numbers: dict[str, int] = {}

    def number(self, text: str) -> int:
        if is_missing(text):
            return _NO_UNIT
        if unit_key(text) not in self._numbers:
            self._numbers[unit_key(text)] = len(self.spellings)
            self.spellings.append(text)
        return self._numbers[unit_key(text)]

    def of_rows(self, table: Table, column: int) -> NDArray[Any]:
        labels = table.labels(column)
        numbers: NDArray[Any] = np.array(list(map(self.number, labels.distinct)), np.int32)
        return numbers.take(labels.codes)


def _units_from(
    table: Table,
    measured: Measured,
    source: int | None,
    groups: Groups,
    present: Mask,
    bounded: Bounded,
) -> Units:
    """`source` is the column of the values' units, if any. A bound from a limit has that one's."""
    catalogue = _Catalogue()
    units = np.full(len(table), _NO_UNIT) if source is None else catalogue.of_rows(table, source)
    is_limit, limit_unit_names = np.zeros(len(table), bool), []
    for place, limit in enumerate(measured.limits):
        if limit.unit is not None and bounded.sources is not None:
            of_limits = catalogue.of_rows(table, limit.unit)
            rows = (bounded.sources == place) & (of_limits != _NO_UNIT)
            units, is_limit = np.where(rows, of_limits, units), is_limit | rows
            limit_unit_names += [table.names[limit.unit]] if rows.any() else []
    has_unit = present & (units != _NO_UNIT)
    # A group's unit is its first value's or, failing that, its first limit's: the last written.
    of_groups = np.full(len(groups.labels), _NO_UNIT, np.int32)
    for rows in (has_unit & is_limit, has_unit & ~is_limit):
        of_groups[groups.codes[rows][::-1]] = units[rows][::-1]

    def describe(row: int) -> str:
        own, usual = (
            catalogue.spellings[code] for code in (units[row], of_groups[groups.codes[row]])
        )
        if is_limit[row] or source is None:
            return (
                f"in row {table.row_numbers[row]}, a sample has values in {usual!r}, and limits in "
                f"{own!r} from {listed(limit_unit_names)}; convert them to one unit"
            )
        name = table.handle(source)
        remedies = either(
            "Convert them to one unit",
            offer("part them with {}", "--by", name),
            offer("keep one with {}", "--where", f"{name}={usual}"),
            offer_change("if that column holds no unit, give {}", "--unit", "none"),
        )
        return (
            f"row {table.row_numbers[row]} gives {table.names[measured.column]!r} in {own!r}, and "
            f"an earlier row of its sample in {usual!r}. {remedies}"
        )

    return Units(
        ["" if unit == _NO_UNIT else catalogue.spellings[unit] for unit in of_groups.tolist()],
        occurring(Problem(has_unit & (units != of_groups[groups.codes]), describe)),
    )


def find_units(
    table: Table, measured: Measured, groups: Groups, present: Mask, bounded: Bounded
) -> Units:
    texts = [table.stated_units.get(measured.column, "")] * len(groups.labels)
    problems = []
    sources: Sequence[int | None] = measured.units or ([None] if measured.limits else [])
    for source in sources:
        units = _units_from(table, measured, source, groups, present, bounded)
        texts = [new or old for new, old in zip(units.of_groups, texts, strict=True)]
        problems += units.problems
    return Units(texts, problems)
