"""The bounds of censored values that have none of their own, from the columns of limits."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._inputs.arrays import Floats, Mask
from ..._present.hints import either, mention
from ..._present.text import plural
from ..columns.cells import Kind
from ..columns.numbers import Kinds, Numbers, lacks_bound, with_limits
from ..columns.problems import Problem, occurring
from ..columns.table import Table
from ..options import FileOptions, listed
from ..roles.portal import LimitType, limit_type, says_detected
from ..roles.role import Limit, Measured

NO_LIMIT = -1


class Bounded(NamedTuple):
    numbers: Numbers
    sources: NDArray[np.int8] | None = None  # for each row, which limit gave its bound, or NO_LIMIT


def _has_type(table: Table, limit: Limit, *types: LimitType) -> Mask:
    if limit.type is None:
        return np.full(len(table), LimitType.UNNAMED in types)
    return table.labels(limit.type).rows_with(lambda name: limit_type(name) in types)


def _flagged_as(table: Table, measured: Measured, test: Callable[[str], object]) -> Mask:
    """The rows in which some flag's label passes the test."""
    rows = np.zeros(len(table), bool)
    for flag in measured.flags:
        rows |= table.labels(flag.column).rows_with(test)
    return rows


def _suits(table: Table, limit: Limit, kinds: Kinds) -> Mask:
    """An upper limit bounds only a value above it, and a lower one only a value below."""
    lower = (LimitType.CENSORING, LimitType.QUANTITATION, LimitType.DETECTION)
    is_either = _has_type(table, limit, LimitType.UNNAMED, LimitType.CENSORING)
    by_side = np.where(
        kinds == Kind.ABOVE,
        _has_type(table, limit, LimitType.UPPER),
        _has_type(table, limit, *lower),
    )
    suits: Mask = is_either | by_side
    return suits


def _chosen_limits(
    table: Table, measured: Measured, kinds: Kinds
) -> tuple[Floats, NDArray[np.int8]]:
    """Each row's limit, and which column it is from.

    Of several, that is the censoring level; else the detection limit, if the row's flag names that;
    else the one that says least.
    """
    names_detection = _flagged_as(
        table, measured, lambda label: re.search("detect.* limit", label, re.I)
    )
    values, sources = np.full(len(table), np.nan), np.full(len(table), NO_LIMIT, np.int8)
    ranks = np.zeros(len(table), np.int8)
    for source, limit in enumerate(measured.limits):
        own = np.where(_suits(table, limit, kinds), table.numbers(limit.column).values, np.nan)
        is_named = names_detection & _has_type(table, limit, LimitType.DETECTION)
        rank = np.where(_has_type(table, limit, LimitType.CENSORING), 3, np.where(is_named, 2, 1))
        says_less = np.where(kinds == Kind.ABOVE, own < values, own > values)
        is_better = ~np.isnan(own) & ((rank > ranks) | ((rank == ranks) & says_less))
        values[is_better], sources[is_better], ranks[is_better] = (
            own[is_better],
            source,
            rank[is_better],
        )
    return values, sources


def _lack_of_bound(table: Table, measured: Measured, kinds: Kinds, row: int) -> str:
    start = f"row {table.row_numbers[row]} of {table.names[measured.column]!r}"
    what = "is a non-detect" if kinds[row] == Kind.BELOW else "lies above a bound"
    for limit in measured.limits:
        is_given = not np.isnan(table.numbers(limit.column).values[row])
        if limit.type is not None and is_given and not _suits(table, limit, kinds)[row]:
            return (
                f"{start} {what}, and its limit is of the type "
                f"{table.labels(limit.type).at(row)!r}, which cannot be its bound; correct it"
            )
    if kinds[row] == Kind.ABOVE:
        return f"{start} {what} that is not given; write it in, as >100"
    if measured.limits:
        name = table.names[measured.limits[0].column]
        return f"{start} {what} with no limit; column {name!r} has none either, so fill it in"
    remedy = mention("give the limit, or the column that has it, with {}", "--detection-limit")
    return f"{start} {what} with no limit; {either(remedy, 'write it in, as <0.5')}"


def _warning_of_low_bounds(
    table: Table, measured: Measured, sources: NDArray[np.int8]
) -> list[str]:
    """A result that was detected lies above its detection limit, which is then no bound of it."""
    is_low = np.zeros(len(table), bool)
    for source, limit in enumerate(measured.limits):
        is_low |= (sources == source) & _has_type(table, limit, LimitType.DETECTION)
    if not (is_low := is_low & _flagged_as(table, measured, says_detected)).any():
        return []
    return [
        f"Warning: in {plural(int(is_low.sum()), 'row')}, from row "
        f"{table.row_numbers[is_low.argmax()]}, the result was detected but not quantified, and "
        "its only limit is a detection limit. That is too low a bound: enter the quantitation "
        "limit, if you have it."
    ]


def with_bounds(
    table: Table, measured: Measured, numbers: Numbers, options: FileOptions
) -> Bounded:
    if not (bare := lacks_bound(numbers.values, numbers.kinds)).any():
        return Bounded(numbers)
    limits, sources = _chosen_limits(table, measured, numbers.kinds)
    if not measured.limits and options.fixed_limit is not None:
        limits[:] = options.fixed_limit
    values = with_limits(numbers.values, numbers.kinds, limits)
    unknown = lacks_bound(values, numbers.kinds)
    sources[~bare | unknown] = NO_LIMIT
    problems, notes = list(numbers.problems), list(numbers.notes)
    for limit in measured.limits:
        own = table.numbers(limit.column)
        problems += [problem._replace(rows=problem.rows & bare) for problem in own.problems]
        notes += own.notes
    problems.append(
        Problem(unknown, lambda row: _lack_of_bound(table, measured, numbers.kinds, row))
    )
    if count := int((bare & ~unknown).sum()):
        used = [table.names[own.column] for at, own in enumerate(measured.limits) if at in sources]
        notes.append(
            f"In {table.names[measured.column]!r}, the bound of {plural(count, 'censored value')} "
            f"with none is {f'column {listed(used)}' if used else options.detection_limit}."
        )
    notes += _warning_of_low_bounds(table, measured, sources)
    return Bounded(
        numbers._replace(values=values, problems=occurring(*problems), notes=notes), sources
    )
