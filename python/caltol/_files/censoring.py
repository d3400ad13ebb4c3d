"""A column's values with its non-detects: those marked in its cells, or by other columns."""

from __future__ import annotations

import math

import numpy as np

from .._inputs.arrays import Floats
from .._present.text import plural
from .cells import FileError, Kind
from .flags import found_flags, given_flags, portal_limits
from .layout import Table
from .numbers import Habits, Kinds, read_numbers, read_qualified
from .options import FileOptions


def limit_column(table: Table, options: FileOptions) -> int | None:
    """A --detection-limit that is a number is the limit, unless a column has that name."""
    given = options.detection_limit
    if given is None:
        return portal_limits(table)
    if given not in table.names and _as_number(given) is not None:
        return None
    return table.find(given, "--detection-limit")


def _as_number(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _merge_flags(
    table: Table, column: int, kinds: Kinds, options: FileOptions, taken: set[int]
) -> None:
    if options.nondetect == "none":
        return
    name = table.names[column]
    sources = (
        [given_flags(table, options.nondetect)]
        if options.nondetect
        else found_flags(table, column, taken)
    )
    for source, flags, says_detect in sources:
        clash = (
            (kinds != Kind.MEASURED) & (flags != kinds) & (says_detect | (flags != Kind.MEASURED))
        )
        if clash.any():
            raise FileError(
                f"in row {table.row_number(clash.argmax())}, {name!r} and "
                f"{table.names[source]!r} disagree on whether the value is censored; correct it, "
                "or name the flags with --nondetect"
            )
        kinds[flags != Kind.MEASURED] = flags[flags != Kind.MEASURED]
        if not options.nondetect:
            table.grid.notes.append(
                f"Column {table.names[source]!r} was taken to flag the non-detects of {name!r}, in "
                f"{plural(int(np.count_nonzero(flags)), 'row')}; --nondetect overrides."
            )


def read_censored(
    table: Table, column: int, options: FileOptions, habits: Habits, taken: set[int]
) -> tuple[Floats, Kinds, int | None]:
    """Each row's value or bound, and its kind; and the column that gave some bounds, if any."""
    values, kinds = read_qualified(table, column, options.decimal, habits)
    _merge_flags(table, column, kinds, options, taken)
    # Some laboratories write 0 for a non-detect, and nothing is below a limit of 0.
    bare = (kinds != Kind.MEASURED) & (np.isnan(values) | ((values == 0) & (kinds == Kind.BELOW)))
    if not bare.any():
        return values, kinds, None
    source, name = limit_column(table, options), table.names[column]
    if source is not None:
        body = table.body.copy()
        body[table.body] = bare
        values[bare] = read_numbers(table._replace(body=body), source, options.decimal, habits)
    else:
        values[bare] = _as_number(options.detection_limit or "nan") or math.nan
    if (unknown := bare & np.isnan(values)).any():
        remedy = (
            "give the limit, or the column that has it, with --detection-limit"
            if source is None
            else f"{table.names[source]!r} has none either, so fill it in"
        )
        raise FileError(
            f"row {table.row_number(unknown.argmax())} of {name!r} is a non-detect "
            f"with no limit; {remedy}"
        )
    origin = options.detection_limit if source is None else f"column {table.names[source]!r}"
    table.grid.notes.append(
        f"In {name!r}, the limit of {plural(int(bare.sum()), 'non-detect')} with no value is "
        f"{origin}."
    )
    return values, kinds, source
