"""A column's values with their marks: those in its cells, and those of its flags."""

from __future__ import annotations

import numpy as np

from ..._present.hints import either, offer
from ..columns.cells import Kind
from ..columns.labels import folded
from ..columns.numbers import Kinds, Numbers
from ..columns.problems import Problem, occurring
from ..columns.table import Table
from ..options import FileOptions
from ..roles.role import Flag, Measured
from ..roles.vocabulary import is_rejected
from .bounds import Bounded, with_bounds


def _leave_out(table: Table, column: int, label: str) -> str:
    return offer("leave such rows out with {}", "--where", f"{table.handle(column)}!={label}")


def _rejected(table: Table, column: int) -> Problem:
    def describe(row: int) -> str:
        label = table.labels(column).at(row)
        return (
            f"row {table.row_numbers[row]} has {label!r} in {table.names[column]!r}, so its result "
            f"was rejected; {_leave_out(table, column, label)}"
        )

    return Problem(table.labels(column).rows_with(is_rejected), describe)


def _unknown_codes(table: Table, flag: Flag) -> Problem:
    name = table.handle(flag.column)
    nondetects = [label for label, side in flag.kinds.items() if side is Kind.BELOW]

    def if_measured() -> str:
        if nondetects:
            labels = f"{name}={','.join(nondetects)}"
            return offer("if the value was measured, {}", "--nondetect", labels)
        if any(map(is_rejected, table.labels(flag.column).distinct)):
            return ""  # to ignore the column would let the rejected results in
        return offer("if the column flags nothing, {}", "--ignore", name)

    def describe(row: int) -> str:
        label = table.labels(flag.column).at(row)
        remedies = either(
            offer(
                "if it means a non-detect, give {}",
                "--nondetect",
                f"{name}={','.join([*nondetects, label])}",
            ),
            offer("if it means a value above its bound, {}", "--runout", f"{name}={label}"),
            if_measured(),
            _leave_out(table, flag.column, label),
        )
        return (
            f"row {table.row_numbers[row]} has {label!r} in {table.names[flag.column]!r}, and "
            f"it is not known whether that means a censored value; {remedies}"
        )

    return Problem(table.labels(flag.column).rows_among(flag.unknown), describe)


def _with_flag(table: Table, column: int, numbers: Numbers, flag: Flag) -> tuple[Kinds, Problem]:
    """The kinds with the flag's, and the rows in which the two disagree."""
    labels, kinds = table.labels(flag.column), numbers.kinds
    by_label = [flag.kinds.get(folded(label), Kind.MEASURED) for label in labels.distinct]
    flagged = np.array(by_label, np.uint8)[labels.codes]
    if flag.between:
        flagged[labels.rows_among(flag.between) & np.isnan(numbers.values)] = Kind.BELOW
    speaks = (flagged != Kind.MEASURED) | labels.rows_with(lambda label: label in flag.detects)
    clash = Problem(
        speaks & (kinds != Kind.MEASURED) & (flagged != kinds),
        lambda row: (
            f"in row {table.row_numbers[row]}, {table.names[column]!r} and "
            f"{table.names[flag.column]!r} disagree on whether the value is censored; "
            + either("correct it", offer("give {}", "--ignore", table.handle(flag.column)))
        ),
    )
    return np.where(flagged != Kind.MEASURED, flagged, kinds), clash


def read_marked(table: Table, measured: Measured, options: FileOptions) -> Bounded:
    numbers = table.numbers(measured.column)
    problems = list(numbers.problems)
    if measured.status is not None:
        problems.append(_rejected(table, measured.status))
    for flag in measured.flags:
        kinds, clash = _with_flag(table, measured.column, numbers, flag)
        numbers = numbers._replace(kinds=kinds)
        problems += [_rejected(table, flag.column)] if flag.has_qualifiers else []
        problems += [_unknown_codes(table, flag), clash]
    return with_bounds(table, measured, numbers._replace(problems=occurring(*problems)), options)
