"""The rows of each combination of keys."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._inputs.arrays import Floats, Mask
from ..._inputs.labels import Codes
from ..options import FileError
from .labels import label_notes
from .table import Table

_DITTO_MARKS = frozenset('"\u201d\u2033\u3003') | {"''", "ditto"}


class Groups(NamedTuple):
    """In the order of their appearance. With no key, all rows are one group."""

    labels: list[tuple[str, ...]]  # one for each key
    codes: Codes  # each row's group

    def deal(self, entries: NDArray[Any], rows: Mask | slice) -> NDArray[Any]:
        """The entries of some rows, group by group and otherwise in their order."""
        chosen = entries[rows].astype(float, copy=False)
        dealt, _ = _core.group(chosen, self.codes[rows], 0, len(self.labels), 0)
        return dealt.astype(entries.dtype, copy=False)

    def extremes(self, values: Floats) -> Floats:
        """A row of each group's least value, and a row of its greatest; NaN for an empty group."""
        sizes = self.sizes(slice(None))
        dealt = values if len(sizes) == 1 else self.deal(values, slice(None))
        starts = np.cumsum(sizes) - sizes
        return np.array([np.fmin.reduceat(dealt, starts), np.fmax.reduceat(dealt, starts)])

    def sizes(self, rows: Mask | slice) -> NDArray[Any]:
        """How many of these rows each group has."""
        return np.bincount(self.codes[rows], minlength=len(self.labels))


def refuse_ditto_marks(table: Table, column: int) -> None:
    """As a label, a ditto mark would gather rows from different groups into one."""
    labels = table.labels(column)
    if _DITTO_MARKS & set(labels.distinct):
        row = int(labels.rows_with(_DITTO_MARKS.__contains__).argmax())
        raise FileError(
            f"{table.where(column, row)}, a ditto mark; write out the label that it repeats"
        )


def find_groups(table: Table, keys: Sequence[int]) -> Groups:
    groups = Groups([()], np.zeros(len(table), np.uint32))
    for key in keys:
        labels = table.labels(key)
        table.notes += label_notes(labels, table.names[key])
        refuse_ditto_marks(table, key)
        if groups.labels == [()]:
            groups = Groups([(label,) for label in labels.distinct], labels.codes)
            continue
        both = groups.codes.astype(np.uint64) << np.uint64(32) | labels.codes
        codes, firsts = _core.encode_items(both, 0)
        pairs = zip(groups.codes[firsts].tolist(), labels.codes[firsts].tolist(), strict=True)
        groups = Groups([(*groups.labels[old], labels.distinct[new]) for old, new in pairs], codes)
    return groups
