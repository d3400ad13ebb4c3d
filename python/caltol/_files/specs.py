"""A table of specifications: `low` and `high`, keyed by `column`, the --by columns, or both."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._inputs.arrays import Floats
from .._inputs.spec import OPEN, Spec
from .._present.text import plural
from .columns.cells import Kind
from .columns.header import same_name
from .columns.labels import caseless, folded
from .columns.table import Table
from .formats.source import read_table
from .options import FileError, FileOptions, listed
from .samples.sample import Reading, Sample


class Specs(NamedTuple):
    table: Table
    limits: list[Spec | None]  # for each row; None where both bounds are open

    def labels(self, name: str) -> list[str] | None:
        """Each row's, if the table has such a column."""
        if not any(same_name(own, name) for own in self.table.names):
            return None
        labels = self.table.labels(self.table.find(name, "a key"))
        return [labels.distinct[code] for code in labels.codes.tolist()]


def _bounds(table: Table, name: str) -> Floats:
    column = table.find(name, "the column")
    numbers = table.numbers(column)
    for problem in numbers.problems:
        raise FileError(problem.describe(int(problem.rows.argmax())))
    if (censored := numbers.kinds != Kind.MEASURED).any():
        raise FileError(f"{table.where(column, int(censored.argmax()))}; write the bound alone")
    table.notes += numbers.notes
    return numbers.values


def read_specs(path: str, decimal: str | None) -> Specs:
    """The data's decimal mark counts only if the table's own is in doubt."""
    table = read_table(path, FileOptions(columns=("low", "high"), digest=True))
    try:
        low, high = _bounds(table, "low"), _bounds(table, "high")
    except FileError:
        if decimal is None:
            raise
        table = dataclasses.replace(table, decimal=decimal)
        low, high = _bounds(table, "low"), _bounds(table, "high")
    low, high = np.where(np.isnan(low), -math.inf, low), np.where(np.isnan(high), math.inf, high)
    if (wrong := low >= high).any():
        raise FileError(f"in row {table.row_numbers[wrong.argmax()]}, low is not below high")
    specs = map(Spec, low.tolist(), high.tolist())
    return Specs(table, [None if spec == OPEN else spec for spec in specs])


def match_specs(specs: Specs, reading: Reading, notes: list[str]) -> list[Spec | None]:
    """Each sample's. One that the table does not list is refused, since it would pass unjudged."""
    named = specs.labels("column")
    keyed = {
        place: labels for place, key in enumerate(reading.keys) if (labels := specs.labels(key))
    }
    if named is None and not keyed:
        wanted = listed(["column", *reading.keys])
        raise FileError(f"it has no key: it needs one of {wanted}, or a --by for its own")
    # Names that differ only in case are the same column, unless the data have both.
    exact = len(set(map(caseless, reading.columns))) < len(set(reading.columns))
    name_key = folded if exact else caseless

    def key_of(column: str, labels: Sequence[str]) -> tuple[str, ...]:
        return (name_key(column) if named else "", *map(folded, labels))

    numbers = specs.table.row_numbers.tolist()
    rows: dict[tuple[str, ...], int] = {}
    for row, limits in enumerate(specs.limits):
        key = key_of(named[row] if named else "", [labels[row] for labels in keyed.values()])
        if specs.limits[earlier := rows.setdefault(key, row)] != limits:
            raise FileError(
                f"rows {numbers[earlier]} and {numbers[row]} give different limits for the same "
                "sample; if another column tells them apart, add it as a --by"
            )

    def row_of(sample: Sample) -> int:
        labels = [sample.labels[place] for place in keyed]
        if (row := rows.get(key_of(sample.column, labels))) is None:
            wanted = [sample.column, *labels] if named else labels
            raise FileError(
                f"it has no row for {listed(wanted)}; add one "
                "(with low and high empty, for no verdict), or leave that sample out with --where"
            )
        return row

    used = list(map(row_of, reading.samples))
    if unused := sorted(set(rows.values()) - set(used)):
        notes.append(
            f"In --specs, no sample matches {plural(len(unused), 'row')}, from row "
            f"{numbers[unused[0]]}."
        )
    notes += [f"In --specs: {note}" for note in specs.table.notes]
    return [specs.limits[row] for row in used]
