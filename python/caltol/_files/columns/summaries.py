"""Rows that summarise their neighbours, such as a mean after each batch, wherever they stand."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..._inputs.arrays import Floats
from ..._inputs.labels import Codes
from .cells import as_text, is_missing, is_number
from .table import Table


def _sd(values: Floats) -> float:
    return float(np.std(values, ddof=1))


# The words for each statistic, and how to compute it.
_STATISTICS: dict[str, Callable[[Floats], float]] = {
    r"%? ?(rsd|cv)( ?%)?": lambda values: 100 * _sd(values) / float(np.mean(values)),
    r"sd|s\.d\.|st(d|andard)?\.? ?dev(iation)?|std": _sd,
    r"mean|average|avg|x[- ]?bar|mittelwert|moyenne": np.mean,
    r"median": np.median,
    r"(grand |sub[- ]?)?totals?|sum": np.sum,
    r"min(imum)?": np.min,
    r"max(imum)?": np.max,
    r"count": len,
}
SUMMARY_WORDS = "|".join(_STATISTICS)
# These words have other uses, so they count only where the values bear them out.
_STATISTICS |= {
    r"range": np.ptp,
    r"sem|se|std?\.? ?err(or)?": lambda values: _sd(values) / len(values) ** 0.5,
    r"var(iance)?": lambda values: _sd(values) ** 2,
    r"n": len,
}
# A few more words may say what is summarised, as in "Batch A mean". "Wigram, Max" is a name.
_WORD = r"[^\s,]+"
_LABELS = {
    re.compile(rf"({_WORD}[ _:-]+){{0,2}}({words})[.:]?([ _(\[-]+{_WORD}){{0,3}}", re.I): statistic
    for words, statistic in _STATISTICS.items()
}
_ALONE = re.compile(rf"({SUMMARY_WORDS})[.:]?", re.I)
_MOST_UNKNOWN = 2  # summaries in a row whose labels are not known here
_MOST_COMPARED = 200  # of the labelled rows
# A summary may be of values that had more digits than the file shows.
_SLACK_IN_SDS, _SLACK_IN_SIZE = 0.1, 0.02


def _statistic_named(label: str) -> Callable[[Floats], float] | None:
    return next((own for words, own in _LABELS.items() if words.fullmatch(label)), None)


def _agrees(text: str, value: float, statistic: Callable[[Floats], float], block: Floats) -> bool:
    """Whether the value is that statistic of the block, to the digits of its text."""
    if len(block := block[~np.isnan(block)]) < 2:
        return False
    with np.errstate(all="ignore"):
        expected, spread = float(statistic(block)), _sd(block)
    decimals = re.search(r"[.,](\d+)", text)
    rounding = 0.51 * 10.0 ** -(len(decimals[1]) if decimals else 0)
    slack = min(_SLACK_IN_SDS * spread, _SLACK_IN_SIZE * abs(expected))
    return abs(value - expected) <= rounding + slack


def _blocks_beside(
    row: int, plain: NDArray[np.intp], labelled: NDArray[np.intp]
) -> Iterator[NDArray[np.intp]]:
    """Of the `plain` rows: those that run up to this one, those that run on from it, and all."""
    if not len(plain):
        return
    runs = np.split(plain, np.flatnonzero(np.diff(np.searchsorted(labelled, plain))) + 1)
    after = int(np.searchsorted([run[0] for run in runs], row))
    yield from runs[max(0, after - 1) : after + 1]
    if after > 1:  # the summaries of the block before may go on into this one
        yield from (runs[after - 1][unknown:] for unknown in range(1, _MOST_UNKNOWN + 1))
    yield plain


def _mostly_agree(
    table: Table, measured: int, samples: Codes, rows: NDArray[np.intp], labels: list[str]
) -> bool:
    """Whether, for some statistic, most of the rows that name it hold it."""
    values, is_plain = table.numbers(measured).values, np.ones(len(table), bool)
    is_plain[rows] = False
    count = max(1, min(_MOST_COMPARED, 10**7 // len(table)))
    cells = table.column(measured, rows[:count]).cells()
    agreements: dict[object, list[bool]] = {}
    for row, label, cell in zip(rows.tolist(), labels, cells, strict=False):
        if (statistic := _statistic_named(label)) and not np.isnan(values[row]):
            in_sample = is_plain & (samples == samples[row])
            plain = np.flatnonzero(in_sample if in_sample.any() else is_plain)
            blocks = (values[block] for block in _blocks_beside(row, plain, rows))
            agrees = any(_agrees(as_text(cell), values[row], statistic, own) for own in blocks)
            agreements.setdefault(statistic, []).append(agrees)
    return any(2 * sum(own) > len(own) for own in agreements.values())


def _holds_row_numbers(table: Table, column: int) -> bool:
    """Whether every label but those of summaries is a number, or is empty."""
    others = [cell for cell in table.glance(column) if not _statistic_named(as_text(cell))]
    return all(is_number(cell) or is_missing(cell) for cell in others)


def summary_rows(
    table: Table, measured: Sequence[int], samples: Codes, column: int
) -> dict[int, str]:
    """By the labels of one column: each summary's label, by the place of its row.

    A word such as Total or Average may also be a category. So it counts only if the values bear it
    out, if it stands alone among numbers, or if it is one of several summaries that end the file.
    """
    shapes, codes = table.column(column).texts.shapes()
    is_named = np.array([_statistic_named(shape) is not None for shape in shapes])
    if is_named.any():  # a summary is of two rows or more, so a commoner label is a category
        is_named &= 3 * np.bincount(codes, minlength=len(shapes)) <= len(table)
    if not is_named.any():
        return {}
    rows = np.flatnonzero(is_named[codes])
    has_value = np.any([~np.isnan(table.numbers(own).values[rows]) for own in measured], axis=0)
    if len(rows) == len(table) or not has_value.any():
        return {}
    labels = list(map(as_text, table.column(column, rows).cells()))
    are_bare = all(map(_ALONE.fullmatch, set(labels)))
    is_among_numbers = (
        are_bare and len(table.glance(column)) > 3 and _holds_row_numbers(table, column)
    )
    is_at_the_foot = rows[0] == len(table) - len(rows) and len(set(labels)) == len(labels) > 1
    if (
        is_among_numbers
        or is_at_the_foot
        or _mostly_agree(table, measured[0], samples, rows, labels)
    ):
        return {
            row: label
            for row, label, kept in zip(rows.tolist(), labels, has_value, strict=True)
            if kept
        }
    return {}
