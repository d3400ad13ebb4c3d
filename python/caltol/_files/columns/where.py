"""The rows that --where keeps."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._inputs.arrays import Mask
from ..options import Condition, FileError, listed
from .cells import any_number
from .labels import folded, label_notes
from .table import Table


def _matches(label: str, value: str) -> bool:
    number = any_number(value) if "." in value + label else None
    return folded(label) == folded(value) or (number is not None and number == any_number(label))


def _rows_meeting(table: Table, column: int, conditions: list[Condition]) -> Mask:
    """Several values after = are alternatives."""
    labels, name = table.labels(column), table.names[column]
    allowed = np.full(len(labels.distinct), not any(condition.equal for condition in conditions))
    for condition in sorted(conditions, key=lambda condition: not condition.equal):
        hits = np.array([_matches(label, condition.value) for label in labels.distinct])
        allowed[hits] = condition.equal
        if not hits.any():
            absent = f"--where {condition} matches no label of {name!r}"
            if condition.equal or condition.value.casefold() in map(str.casefold, labels.distinct):
                raise FileError(f"{absent}, which has {listed(labels.distinct)}")
            table.notes.append(f"{absent}.")
    table.notes += label_notes(labels, name)
    rows: Mask = allowed[labels.codes]
    return rows


def keep_where(table: Table, conditions: Sequence[Condition]) -> Table:
    if not conditions:
        return table
    by_column: dict[int, list[Condition]] = {}
    for condition in conditions:
        by_column.setdefault(table.find(condition.column, "--where"), []).append(condition)
    kept = np.ones(len(table), bool)
    for column, own in by_column.items():
        kept &= _rows_meeting(table, column, own)
    if not kept.any():
        raise FileError(f"no row meets --where {' and '.join(map(str, conditions))}")
    return table.only(kept)
