"""A column's values with their marks: those in its cells, and those of its flags."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._inputs.arrays import Mask
from ..._present.shell import quoted
from ..._present.text import plural
from ..columns.cells import Kind
from ..columns.labels import folded
from ..columns.numbers import Kinds, Numbers, lacks_bound, with_limits
from ..columns.problems import Problem, occurring
from ..columns.table import Table
from ..options import FileOptions
from ..roles.role import Flag, Measured
from ..roles.vocabulary import is_rejected


class Marked(NamedTuple):
    numbers: Numbers
    limit_rows: Mask  # those whose bound is from the column of limits


def _rejected(table: Table, flag: Flag) -> Problem:
    labels, name = table.labels(flag.column), table.names[flag.column]

    def describe(row: int) -> str:
        label = labels.distinct[labels.codes[row]]
        return (
            f"row {table.row_numbers[row]} has {label!r} in {name!r}, so its result was rejected; "
            f"leave such rows out with --where {quoted(f'{table.handle(flag.column)}!={label}')}"
        )

    return Problem(
        labels.rows_with(lambda label: flag.has_qualifiers and is_rejected(label)), describe
    )


def _with_flag(table: Table, column: int, kinds: Kinds, flag: Flag) -> tuple[Kinds, Problem]:
    """The kinds with the flag's, and the rows in which the two disagree."""
    labels = table.labels(flag.column)
    by_label = [flag.kinds.get(folded(label), Kind.MEASURED) for label in labels.distinct]
    flagged = np.array(by_label, np.uint8)[labels.codes]
    speaks = (flagged != Kind.MEASURED) | labels.rows_with(lambda label: label in flag.detects)
    clash = Problem(
        speaks & (kinds != Kind.MEASURED) & (flagged != kinds),
        lambda row: (
            f"in row {table.row_numbers[row]}, {table.names[column]!r} and "
            f"{table.names[flag.column]!r} disagree on whether the value is censored; correct it, "
            "or name the flags with --nondetect"
        ),
    )
    return np.where(flagged != Kind.MEASURED, flagged, kinds), clash


def _limits(table: Table, measured: Measured, options: FileOptions) -> Numbers:
    """For every row; NaN where there is none."""
    if measured.limit is not None:
        return table.numbers(measured.limit)
    limit = np.nan if options.fixed_limit is None else options.fixed_limit
    return Numbers(np.full(len(table), limit), np.zeros(len(table), np.uint8), [], None, [])


def _with_limits(
    table: Table, measured: Measured, numbers: Numbers, bare: Mask, options: FileOptions
) -> Numbers:
    """Fills in the bounds of the `bare` rows."""
    name, limits = table.names[measured.column], _limits(table, measured, options)
    source = None if measured.limit is None else f"column {table.names[measured.limit]!r}"
    values = with_limits(numbers.values, numbers.kinds, limits.values)
    unknown = lacks_bound(values, numbers.kinds)

    def describe(row: int) -> str:
        if numbers.kinds[row] == Kind.ABOVE:
            what, remedy = "lies above a bound that is not given", "write it in, as >100"
        elif source:
            what, remedy = (
                "is a non-detect with no limit",
                f"{source} has none either, so fill it in",
            )
        else:
            what = "is a non-detect with no limit"
            remedy = "give the limit, or the column that has it, with --detection-limit"
        return f"row {table.row_numbers[row]} of {name!r} {what}; {remedy}"

    problems = [problem._replace(rows=problem.rows & bare) for problem in limits.problems]
    notes = [*numbers.notes, *limits.notes]
    if count := int((bare & ~unknown).sum()):
        notes.append(
            f"In {name!r}, the bound of {plural(count, 'censored value')} with none is "
            f"{source or options.detection_limit}."
        )
    problems = occurring(*numbers.problems, *problems, Problem(unknown, describe))
    return numbers._replace(values=values, problems=problems, notes=notes)


def read_marked(table: Table, measured: Measured, options: FileOptions) -> Marked:
    numbers = table.numbers(measured.column)
    for flag in measured.flags:
        kinds, clash = _with_flag(table, measured.column, numbers.kinds, flag)
        problems = occurring(*numbers.problems, _rejected(table, flag), clash)
        numbers = numbers._replace(kinds=kinds, problems=problems)
    bare = lacks_bound(numbers.values, numbers.kinds)
    if bare.any():
        numbers = _with_limits(table, measured, numbers, bare, options)
    return Marked(numbers, bare)
