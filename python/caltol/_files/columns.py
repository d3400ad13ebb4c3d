"""The samples in a file: one for each chosen column and group."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._inputs.arrays import Floats
from .cells import FileError, as_text, is_non_detect, is_number
from .layout import Layout, find_layout, same_name
from .numbers import habits_of, read_numbers
from .sheet import FileOptions
from .source import read_sheet

_SUMMARY = re.compile(
    r"((grand |sub-?)?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|count"
    r"|%? ?r?sd|st(d|andard)?\.? ?dev(iation)?)[.:]?",
    re.I,
)


class Sample(NamedTuple):
    column: str
    group: str | None
    values: Floats
    missing: int  # empty and NA cells, which are not among the values


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names[:20])) + (", ..." if len(names) > 20 else "")


def _column(layout: Layout, wanted: str, flag: str) -> int:
    """By exact name, then ignoring case and spaces, then by number."""
    names = layout.names
    matches = [index for index, name in enumerate(names) if name == wanted]
    matches = matches or [index for index, name in enumerate(names) if same_name(name, wanted)]
    if len(matches) > 1:
        numbers = " or ".join(str(index + 1) for index in matches)
        raise FileError(f"several columns are named {wanted!r}; give {flag} its number, {numbers}")
    if matches:
        return matches[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise FileError(f"{flag} {wanted!r} is not in the file, whose columns are {_listed(names)}")


def _holds_measurements(layout: Layout, column: int) -> bool:
    """A column of non-detects is one too."""
    cells = Counter(row.at(column) for row in layout.body)
    if any(map(is_number, cells)):
        return True
    return 2 * sum(count for cell, count in cells.items() if is_non_detect(cell)) > cells.total()


def _only_numeric_column(layout: Layout, by: int | None) -> int:
    others = [column for column in range(len(layout.names)) if column != by]
    numeric = [column for column in others if _holds_measurements(layout, column)]
    if len(numeric) > 1:
        names = _listed([layout.names[column] for column in numeric])
        raise FileError(f"several columns hold numbers ({names}); choose one with --column")
    if not numeric and len(others) != 1:
        raise FileError(f"no column holds numbers; the columns are {_listed(layout.names)}")
    return (numeric or others)[0]


def _check_widths(layout: Layout) -> None:
    """An unquoted 1,234 or 9,5 in a comma-separated file would be cut in two without a trace."""
    for row in layout.body:
        if len(row.cells) > layout.named > 0:
            raise FileError(
                f"row {row.number} has {len(row.cells)} cells, and the header has {layout.named}. "
                "If a number has a comma, put it in quotes, or name the real --delimiter"
            )


def _check_for_summaries(layout: Layout, column: int) -> None:
    """A total or a mean under the data is no measurement. A label that recurs is a group's."""
    for row in layout.body[-10:]:
        for place, cell in enumerate(row.cells):
            if (
                place != column
                and is_number(row.at(column))
                and _SUMMARY.fullmatch(as_text(cell))
                and sum(other.at(place) == cell for other in layout.body) == 1
            ):
                raise FileError(
                    f"row {row.number} is labelled {cell!r}, so it looks like a summary of the "
                    "data; delete it, or relabel it if it is a measurement"
                )


def read_samples(
    path: str, options: FileOptions, progress: Callable[[float], None] = lambda share: None
) -> tuple[list[Sample], list[str]]:
    """The samples, with groups in the order in which they appear, and notes on the reading."""
    sheet = read_sheet(path, options)
    progress(0.4)
    layout = find_layout(sheet.rows, options)
    if sheet.delimiter == ",":
        _check_widths(layout)
    notes = sheet.notes + layout.notes
    by = None if options.by is None else _column(layout, options.by, "--by")
    chosen = [_column(layout, wanted, "--column") for wanted in options.columns]
    if by in chosen:
        raise FileError(f"--by and --column both name {options.by!r}")
    habits = habits_of(layout.body, sheet.delimiter)
    samples = []
    chosen = list(dict.fromkeys(chosen or [_only_numeric_column(layout, by)]))
    for done, column in enumerate(chosen):
        progress(0.5 + 0.5 * done / len(chosen))
        name = layout.names[column]
        entries = [(row.number, row.at(column)) for row in layout.body]
        _check_for_summaries(layout, column)
        values = read_numbers(entries, name, options.decimal, habits, notes)
        groups: dict[str | None, list[float]] = {}
        for row, value in zip(layout.body, values, strict=True):
            group = None if by is None else as_text(row.at(by))
            if group != "":
                groups.setdefault(group, []).append(value)
            elif not math.isnan(value):
                raise FileError(
                    f"row {row.number} has a value, but nothing in the --by column {options.by!r}"
                )
        if not groups:
            raise FileError(f"column {name!r} holds no numbers")
        if len(layout.names) == 1:  # here an empty cell is an empty row
            span = layout.body[-1].number - layout.body[0].number + 1
            groups[None] += [math.nan] * (span - len(layout.body))
        for group, members in groups.items():
            cells = np.array(members)
            samples.append(Sample(name, group, cells[~np.isnan(cells)], int(np.isnan(cells).sum())))
    return samples, notes
