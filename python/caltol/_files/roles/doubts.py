"""Columns that may flag censored values, where it is not clear whether or how."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._inputs.arrays import Mask
from ..._present.hints import either, offer
from ..._present.text import plural
from ..columns.cells import Kind
from ..columns.labels import folded
from ..columns.table import Table
from ..options import FileError, FileOptions, listed
from .contents import few_labels, is_blank
from .evidence import Evidence
from .given_flags import denied_sides
from .names import Sense, names_a_category, names_a_life, read_name
from .vocabulary import are_verdicts, are_yes_and_no, is_estimate

_MOST_SEARCHED_LABELS = 8


class Doubt(NamedTuple):
    column: int
    owner: int
    cause: str
    side: Kind | None  # on which the values would be censored, if there is a sign of that
    labels: Sequence[str]  # those most likely to mean a censored value


def _flagging_remedies(
    table: Table, column: int, labels: Sequence[str], side: Kind | None
) -> list[str]:
    """The ways to name these labels as flags, the likelier first."""
    given = f"{table.handle(column)}={','.join(labels)}"
    remedies = [
        offer("{} for values below their bound", "--nondetect", given),
        offer("{} for values above their bound", "--runout", given),
    ]
    return remedies[::-1] if side is Kind.ABOVE else remedies


def _text(table: Table, doubt: Doubt, is_alone: bool) -> str:
    """`is_alone` is whether an option that names the flag would apply to this owner."""
    name, owner = table.names[doubt.column], table.names[doubt.owner]
    labels = listed(table.labels(doubt.column).distinct)
    remedy = "This command takes no censored values"
    if remedies := either(*_flagging_remedies(table, doubt.column, doubt.labels, doubt.side)):
        start = "Give" if is_alone else f"Fit {owner!r} alone, and give"
        remedy = f"{start} the labels that mean one, as in {remedies}"
    denial = offer("; or if it flags none, give {}", "--ignore", table.handle(doubt.column))
    return (
        f"column {name!r} ({labels}) may flag censored values of {owner!r}: {doubt.cause}. "
        f"{remedy}{denial}"
    )


def refuse_or_warn(table: Table, doubt: Doubt, options: FileOptions, is_alone: bool) -> None:
    """A "none" settles the doubts of its side. After the other side's, a doubt may be a warning."""
    denied = denied_sides(options)
    if (doubt.side or Kind.BELOW) in denied:
        return
    if doubt.side is Kind.BELOW or not denied:
        raise FileError(_text(table, doubt, is_alone))
    table.notes.append(f"Warning: {_text(table, doubt, is_alone)}.")


def _may_be_an_unnamed_flag(table: Table, column: int) -> bool:
    """Unless its name suggests a flag, a measured number or an identifier is none."""
    name, labels = table.names[column], few_labels(table, column)
    if read_name(name).sense not in (Sense.NONE, Sense.LIMIT, Sense.UNIT):
        return True
    if are_yes_and_no(labels):
        return True
    has_digits = any(character.isdigit() for label in labels for character in label)
    return not has_digits and not names_a_category(name)


def _suspects(table: Table, column: int, owner: int) -> Iterator[tuple[str, Mask]]:
    """The labels of a column of few, each with its rows; not those of estimates."""
    if len(table.glance(column)) > _MOST_SEARCHED_LABELS or not _may_be_an_unnamed_flag(
        table, column
    ):
        return
    labels = table.labels(column)
    present = [folded(label) for label in labels.distinct if not is_blank(label)]
    if not 1 < len(labels.distinct) <= _MOST_SEARCHED_LABELS:
        return
    if are_verdicts(present) and not names_a_life(table.names[owner]):
        return
    for code, label in enumerate(labels.distinct):
        if not is_estimate(label):
            yield label, labels.codes == code


def piles_in(table: Table, column: int, owner: int, evidence: Evidence) -> Doubt | None:
    """Whether a label marks values that are piled at a few low or high bounds."""
    for label, rows in _suspects(table, column, owner):
        if evidence.are_mostly_zero(rows):  # as the hours of those who do not work are
            continue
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
                + offer(
                    "If they are non-detects, give {} and their --detection-limit.",
                    "--nondetect",
                    f"{table.handle(column)}={label}",
                )
            )
