"""The samples in a file: one for each chosen column and combination of keys."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._inputs.arrays import Floats
from .._inputs.flags import Flags
from .._inputs.labels import Codes
from .._inputs.tables import DATES, NUMBERS
from .cells import FileError, Kind, is_missing, is_non_detect, is_value
from .censoring import limit_column, read_censored
from .dates import read_dates
from .flags import is_companion
from .labels import Labels, label_notes, read_labels
from .layout import Table, find_table, listed
from .numbers import Kinds, habits_of, read_numbers
from .options import FileOptions
from .rows import check_all_are_measurements, keep_where
from .source import read_grid
from .units import unit_key, units_of


class Sample(NamedTuple):
    column: str
    labels: tuple[str, ...]  # one for each key
    values: Floats
    missing: int  # empty and NA cells, which are not among the values
    unit: str
    censored: Flags | None  # None if the column has no censored value
    lots: Codes | None  # places among the reading's lots
    kind: str = NUMBERS  # or, for a covariate, dates
    is_covariate: bool = False

    @property
    def n_censored(self) -> int:
        return 0 if self.censored is None else int(np.count_nonzero(self.censored))

    @property
    def group(self) -> str | None:
        return " / ".join(self.labels) if self.labels else None

    @property
    def name(self) -> str:
        return ", ".join(filter(None, [self.column, self.group]))


class Reading(NamedTuple):
    samples: list[Sample]  # column by column, with the groups in the order of their appearance
    keys: list[str]
    columns: list[str]  # the name in the output of each --column, or of the one that was found
    notes: list[str]  # what was inferred or left out
    censoring: str  # "left" unless the censored values are above their bounds
    lots: list[str]
    digests: dict[str, str]  # the SHA-256 of each input, if it was asked for
    aligned: bool  # see FileOptions


def _holds_measurements(table: Table, column: int) -> bool:
    """A column of non-detects is one too."""
    cells: Counter[str] = Counter()
    for block in table.column(column):
        if any(map(is_value, set(own := block.cells()).difference(cells))):
            return True
        if len(cells) < 100_000:
            cells.update(own)
    return 2 * sum(count for cell, count in cells.items() if is_non_detect(cell)) > cells.total()


def _only_numeric_column(table: Table, taken: Sequence[int]) -> int:
    others = [column for column in range(table.row_names, len(table.names)) if column not in taken]
    numeric = [
        column
        for column in others
        if _holds_measurements(table, column) and not is_companion(table, column)
    ]
    if len(numeric) > 1:
        names = listed([table.names[column] for column in numeric])
        raise FileError(f"several columns hold numbers ({names}); choose one with --column")
    if not numeric and len(others) != 1:
        raise FileError(f"no column holds numbers; the columns are {listed(table.names)}")
    return (numeric or others)[0]


class _Groups(NamedTuple):
    labels: list[tuple[str, ...]]
    codes: Codes
    lots: Labels | None = None


def _cross(table: Table, keys: Sequence[int]) -> _Groups:
    groups = _Groups([()], np.zeros(int(table.body.sum()), np.uint32))
    for key in keys:
        labels = read_labels(table.column(key))
        table.grid.notes += label_notes(labels, table.names[key])
        codes, places = _core.encode_items(
            groups.codes.astype(np.uint64) << np.uint64(32) | labels.codes, 0
        )
        pairs = zip(groups.codes[places].tolist(), labels.codes[places].tolist(), strict=True)
        groups = _Groups([(*groups.labels[old], labels.distinct[new]) for old, new in pairs], codes)
    return groups


def _check_limit_units(table: Table, limits: int, units: list[str], own: list[str]) -> None:
    for unit, other in zip(units, own, strict=True):
        if unit and other and unit_key(unit) != unit_key(other):
            raise FileError(
                f"a sample has values in {unit!r}, and limits in {other!r} from "
                f"{table.names[limits]!r}; convert them to one unit"
            )


def _samples_of(
    table: Table,
    column: int,
    values: Floats,
    kinds: Kinds,
    limits: int | None,
    groups: _Groups,
    keys: Sequence[int],
    aligned: bool,
) -> Iterator[Sample]:
    count, present = len(groups.labels), ~np.isnan(values)
    unlabelled = np.array(["" in labels for labels in groups.labels])
    if unlabelled.any() and (stray := unlabelled[groups.codes] & present).any():
        place = stray.argmax()
        key = table.names[keys[groups.labels[groups.codes[place]].index("")]]
        raise FileError(
            f"row {table.row_number(place)} has a value, but nothing in the --by "
            f"column {key!r}; label it, or leave such rows out with --where {key + '!='!r}"
        )
    if unlabelled.all():
        raise FileError(f"column {table.names[column]!r} holds no numbers")
    units = units_of(table, column, groups.codes, count, present)
    if limits is not None:
        _check_limit_units(
            table,
            limits,
            units,
            units_of(table, limits, groups.codes, count, kinds != Kind.MEASURED),
        )
    missing = np.bincount(groups.codes[~present], minlength=count)
    if len(table.names) == 1 and not table.grid.skipped:  # here an empty cell is an empty row
        first, last = np.flatnonzero(table.body)[[0, -1]]
        missing += table.grid.numbers[last] - table.grid.numbers[first] - (last - first)
    kept = slice(None) if aligned or present.all() else present
    grouped, sizes = _core.group(values[kept], groups.codes[kept], 0, count, 0)

    def in_order(marks: NDArray[Any]) -> Floats:
        return _core.group(marks[kept].astype(float), groups.codes[kept], 0, count, 0)[0]

    flags = in_order(kinds) != 0 if kinds.any() else None
    lots = None
    if groups.lots:
        blank = [code for code, label in enumerate(groups.lots.distinct) if is_missing(label)]
        if (stray := np.isin(groups.lots.codes, blank) & present).any():
            row = table.row_number(stray.argmax())
            raise FileError(f"row {row} has a value, but no label in the --lot column")
        lots = in_order(groups.lots.codes).astype(np.uint32)
    title, start = table.title(column), 0
    for labels, size, gaps, unit in zip(
        groups.labels, sizes.tolist(), missing.tolist(), units, strict=True
    ):
        if "" not in labels:
            yield Sample(
                title,
                labels,
                grouped[start : start + size],
                gaps,
                unit,
                None if flags is None else flags[start : start + size],
                None if lots is None else lots[start : start + size],
            )
        start += size


def _about_censoring(table: Table, options: FileOptions) -> list[int]:
    """The columns that the flags name for it."""
    named = (options.nondetect or "").partition("=")
    columns = [
        limit_column(table, options),
        table.find(named[0].strip(), "--nondetect") if named[1] else None,
    ]
    return [column for column in columns if column is not None]


def read_samples(
    path: str, options: FileOptions, progress: Callable[[float], None] = lambda share: None
) -> Reading:
    table = find_table(read_grid(path, options, lambda share: progress(0.6 * share)), options)
    keys = list(dict.fromkeys(table.find(wanted, "--by") for wanted in options.by))
    filters = [
        table.find(condition.column, "--where") for condition in options.where if condition.equal
    ]
    asked = [table.find(wanted, "--column") for wanted in options.columns]
    if both := set(keys) & set(asked):
        raise FileError(f"--by and --column both name {table.names[both.pop()]!r}")
    lot = [table.find(options.lot, "--lot")] if options.lot is not None else []
    if both := set(lot) & {*keys, *asked}:
        raise FileError(f"--lot names {table.names[both.pop()]!r}, and so does --by or --column")
    covariates = list(dict.fromkeys(table.find(wanted, "--x") for wanted in options.covariates))
    if both := set(covariates) & {*keys, *asked}:
        raise FileError(f"--x names {table.names[both.pop()]!r}, and so does --by or --column")
    table = keep_where(table, options.where)
    asked = asked or [
        _only_numeric_column(
            table, [*keys, *lot, *covariates, *filters, *_about_censoring(table, options)]
        )
    ]
    measured = list(dict.fromkeys(asked))
    check_all_are_measurements(table, measured, keys)
    lots = read_labels(table.column(lot[0])) if lot else None
    table.grid.notes += label_notes(lots, table.names[lot[0]]) if lots else []
    groups, habits = _cross(table, keys)._replace(lots=lots), habits_of(table)
    samples: list[Sample] = []
    if len(measured) > 1 and options.nondetect not in (None, "none"):
        raise FileError("--nondetect flags one --column; fit each with its own")
    sides: set[int] = set()
    for done, column in enumerate(measured):
        progress(0.7 + 0.3 * done / len(measured))
        values, kinds, limits = read_censored(table, column, options, habits, set(measured))
        sides.update(kind for kind in (Kind.BELOW, Kind.ABOVE) if (kinds == kind).any())
        if options.aligned and kinds.any():
            raise FileError(
                f"row {table.row_number((kinds != 0).argmax())} of {table.names[column]!r} is "
                "censored, and bands and regions have no form for censored values"
            )
        samples += _samples_of(table, column, values, kinds, limits, groups, keys, options.aligned)
    for column in covariates:
        dates = read_dates(table, column)
        values = read_numbers(table, column, options.decimal, habits) if dates is None else dates
        own = _samples_of(
            table, column, values, np.zeros(len(values), np.int8), None, groups, keys, True
        )
        samples += (
            one._replace(kind=NUMBERS if dates is None else DATES, is_covariate=True) for one in own
        )
    if len(sides) > 1:
        raise FileError(
            "some values are below a limit and others above one, and one fit takes one kind; "
            "choose samples of one kind with --where or --column"
        )
    notes = list(dict.fromkeys(table.grid.notes))
    return Reading(
        samples,
        list(map(table.title, keys)),
        list(map(table.title, [*asked, *covariates])),
        notes,
        "right" if Kind.ABOVE in sides else "left",
        lots.distinct if lots else [],
        {path: table.grid.digest},
        options.aligned,
    )
