"""A table of specifications: `low` and `high`, keyed by `column`, the --by columns, or both."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._present.text import plural
from .cells import FileError
from .header import same_name
from .labels import caseless, folded, read_labels
from .layout import Table, find_table, listed
from .numbers import habits_of, read_numbers
from .options import FileOptions
from .samples import Reading, Sample
from .source import read_grid

Spec = tuple[float, float]


class Specs(NamedTuple):
    table: Table
    limits: list[Spec | None]  # for each row; None where both bounds are open

    def labels(self, name: str) -> list[str] | None:
        """Each row's, if the table has such a column."""
        if not any(same_name(own, name) for own in self.table.names):
            return None
        labels = read_labels(self.table.column(self.table.find(name, "a key")))
        return [labels.distinct[code] for code in labels.codes.tolist()]


def read_specs(path: str, decimal: str | None) -> Specs:
    options = FileOptions(columns=("low", "high"), digest=True)
    table = find_table(read_grid(path, options, lambda share: None), options)
    columns = [table.find(name, "the column") for name in options.columns]
    try:
        low, high = (read_numbers(table, column, None, habits_of(table)) for column in columns)
    except FileError:
        if decimal is None:
            raise
        low, high = (read_numbers(table, column, decimal, habits_of(table)) for column in columns)
    low, high = np.where(np.isnan(low), -math.inf, low), np.where(np.isnan(high), math.inf, high)
    if (wrong := low >= high).any():
        raise FileError(f"in row {table.row_number(wrong.argmax())}, low is not below high")
    pairs = zip(low.tolist(), high.tolist(), strict=True)
    return Specs(table, [None if pair == (-math.inf, math.inf) else pair for pair in pairs])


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

    numbers = specs.table.grid.numbers[specs.table.body].tolist()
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
            raise FileError(
                f"it has no row for {listed([sample.column] * bool(named) + labels)}; add one "
                "(with low and high empty, for no verdict), or leave that sample out with --where"
            )
        return row

    used = list(map(row_of, reading.samples))
    if unused := sorted(set(rows.values()) - set(used)):
        notes.append(
            f"In --specs, no sample matches {plural(len(unused), 'row')}, from row "
            f"{numbers[unused[0]]}."
        )
    notes += [f"In --specs: {note}" for note in specs.table.grid.notes]
    return [specs.limits[row] for row in used]
