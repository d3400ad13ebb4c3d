"""Columns that may flag censored values, where it is not clear whether or how."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._inputs.arrays import Mask
from ..._present.shell import quoted
from ..._present.text import plural
from ..columns.cells import Kind
from ..columns.labels import folded
from ..columns.table import Table
from ..options import FileError, FileOptions, listed
from .contents import holds_measurements, is_blank
from .evidence import Evidence
from .names import names_a_life
from .vocabulary import are_verdicts, is_estimate

_MOST_SEARCHED_LABELS = 8
_MOST_SEARCHED_NUMBERS = 4  # a column of more is a measurement


class Doubt(NamedTuple):
    column: int
    owner: int
    cause: str
    side: Kind | None  # on which the values would be censored, if there is a sign of that
    labels: Sequence[str]  # those most likely to mean a censored value


def _text(table: Table, doubt: Doubt) -> str:
    labels = table.labels(doubt.column).distinct
    given = quoted(f"{table.handle(doubt.column)}={','.join(doubt.labels)}")
    remedies = [
        f"--nondetect {given} for values below their bound",
        f"--runout {given} for values above their bound",
    ]
    if doubt.side is Kind.ABOVE:
        remedies.reverse()
    return (
        f"column {table.names[doubt.column]!r} ({listed(labels)}) may flag censored values of "
        f"{table.names[doubt.owner]!r}: {doubt.cause}. Give the labels that mean one, as in "
        f"{', or '.join(remedies)}; or if it flags none, "
        f"{'--runout' if doubt.side is Kind.ABOVE else '--nondetect'} none"
    )


def refuse_or_warn(table: Table, doubt: Doubt, options: FileOptions) -> None:
    """A doubt is settled by the option for its side. After the other option it may be a warning."""
    if options.runout if doubt.side is Kind.ABOVE else options.nondetect:
        return
    if doubt.side is Kind.BELOW or not (options.nondetect or options.runout):
        raise FileError(_text(table, doubt))
    table.notes.append(f"Warning: {_text(table, doubt)}.")


def _suspects(table: Table, column: int, owner: int) -> Iterator[tuple[str, Mask]]:
    """The labels of a column of few, each with its rows; not those of estimates."""
    most = _MOST_SEARCHED_NUMBERS if holds_measurements(table, column) else _MOST_SEARCHED_LABELS
    if len(table.glance(column)) > most:
        return
    labels = table.labels(column)
    present = [folded(label) for label in labels.distinct if not is_blank(label)]
    if not 1 < len(labels.distinct) <= most:
        return
    if are_verdicts(present) and not names_a_life(table.names[owner]):
        return
    for code, label in enumerate(labels.distinct):
        if not is_estimate(label):
            yield label, labels.codes == code


def piles_in(table: Table, column: int, owner: int, evidence: Evidence) -> Doubt | None:
    """Whether a label marks values that are piled at a few low or high bounds."""
    for label, rows in _suspects(table, column, owner):
        if side := evidence.piled(rows, table.labels(column).codes):
            end = "low" if side is Kind.BELOW else "high"
            what = repr(label) if label else "an empty cell"
            cause = f"{what} marks values that are piled at a {end} bound or a few"
            return Doubt(column, owner, cause, side, [label])
    return None


def note_marked_gaps(table: Table, column: int, owner: int, gaps: Mask) -> None:
    """Empty cells are left out as missing, which is wrong if they stand for non-detects."""
    if np.count_nonzero(gaps) < 2:
        return
    for label, rows in _suspects(table, column, owner):
        if not is_blank(label) and np.array_equal(rows, gaps):
            table.notes.append(
                f"Warning: the {plural(int(gaps.sum()), 'row')} with {label!r} in "
                f"{table.names[column]!r} are just those with no value in {table.names[owner]!r}. "
                "If they are non-detects, give --nondetect and --detection-limit."
            )
