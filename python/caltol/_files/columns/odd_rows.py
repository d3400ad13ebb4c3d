"""Rows that only look like measurements: limits, units and summaries."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._inputs.labels import Codes
from ..._present.hints import either, offer
from ..options import FileError
from .cells import as_text, is_entry
from .summaries import SUMMARY_WORDS, summary_rows
from .table import Table
from .units import stated_unit

_LIMIT = (
    r"((lo(w|wer)?|hi(gh)?|upper|min(imum)?|max(imum)?|test|action|alert|control|detection|spec"
    r"(ification)?\.?|tolerance|acceptance)[ _-]*){1,2}(limits?|spec(ification)?s?)"
    r"|(limits?|spec(ification)?s?)([ _-]*\(?(lo(w|wer)?|hi(gh)?|upper|min|max)\)?)?|[lu]sl"
)
_ABOUT = (
    r"units?|uom|nominal|target|lo(w|wer)?|hi(gh)?|upper|(?-i:[LU][CT]?L)"
    r"|[+-]? ?tol(erance)?\.? ?[+-]?"
)
_SUFFIX = r"[.:]?( ?[(\[][^)\]]*[)\]])?"
_ANYWHERE = re.compile(f"({_LIMIT}){_SUFFIX}", re.I)
_AT_AN_END = re.compile(f"({_LIMIT}|{SUMMARY_WORDS}|{_ABOUT}){_SUFFIX}", re.I)
_VAGUE = re.compile(f"({_ABOUT}){_SUFFIX}", re.I)
_TOTAL = re.compile(f"(totals?|sum){_SUFFIX}", re.I)
_END_ROWS = 12
_MOST_LISTED_ROWS = 40


class _OddRow(NamedTuple):
    row: int  # its place in the table
    label: str
    column: int | None  # of the label; None for a unit that stands among the values


def is_about_the_column(label: str) -> bool:
    """Whether a row with this label, under the header, would give limits or the like."""
    return bool(_AT_AN_END.fullmatch(label)) and not _TOTAL.fullmatch(label)


def _spans(numbers: list[int]) -> str:
    """As --skip-rows takes them."""
    runs = itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    spans = [[number for _, number in run] for _, run in runs]
    return ",".join(f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)


def _is_too_small_for_a_total(table: Table, measured: Sequence[int], row: int) -> bool:
    """Then Total is a label like Dissolved. The sum of positive values is above each of them."""
    for column in measured:
        values = table.numbers(column).values
        others = np.delete(values, row)
        others = others[~np.isnan(others)]
        if len(others) and not np.isnan(values[row]):
            least_total = others.max() + (others.sum() - others.max()) / 2
            if others.min() < 0 or values[row] >= least_total:
                return False
    return True


def _is_one_of_like_codes(table: Table, column: int, text: str) -> bool:
    """Among other codes of as many capitals, SD is South Dakota and MIN is Minnesota."""
    others = [as_text(cell) for cell in table.glance(column) if cell != text]
    alike = [
        other for other in others if len(other) == len(text) and other.isalpha() and other.isupper()
    ]
    return len(text) <= 3 and text.isupper() and 2 * len(alike) > len(others) > 2


def _is_odd_label(table: Table, measured: Sequence[int], column: int, row: int, text: str) -> bool:
    """A label that recurs is a group's, unless `summary_rows` finds otherwise."""
    if not _AT_AN_END.fullmatch(text) or _is_one_of_like_codes(table, column, text):
        return False
    if table.labels(column).rows_with(lambda label: label == text).sum() > 1:
        return False
    return not (_TOTAL.fullmatch(text) and _is_too_small_for_a_total(table, measured, row))


def _odd_at_the_ends(table: Table, measured: Sequence[int], others: list[int]) -> Iterator[_OddRow]:
    """Limits and units stand under the header or at the foot, and so may any summary."""
    count = len(table)
    rows = np.array(sorted({*range(count)[:_END_ROWS], *range(count)[-_END_ROWS:]}))
    values = list(zip(*(table.column(column, rows).cells() for column in measured), strict=True))
    odd: dict[int, _OddRow] = {}  # by place among those rows
    for column in others:
        for place, text in enumerate(map(as_text, table.column(column, rows).cells())):
            has_values = any(cell != "" for cell in values[place])
            if has_values and _is_odd_label(table, measured, column, rows[place], text):
                odd[place] = _OddRow(int(rows[place]), text, column)
    for place, cells in enumerate(values[:3]):
        if (units := list(filter(stated_unit, cells))) and not any(map(is_entry, cells)):
            odd.setdefault(place, _OddRow(int(rows[place]), as_text(units[0]), None))
    for place, found in odd.items():
        # A word such as "high" may be a remark, unless its row is one of a block at the very end.
        ends = (range(place), range(place, len(rows)))
        if not _VAGUE.fullmatch(found.label) or any(odd.keys() >= set(end) for end in ends):
            yield found


def _limits_anywhere(table: Table, measured: Sequence[int], column: int) -> list[_OddRow]:
    shapes, codes = table.column(column).texts.shapes()
    names_a_limit = np.array([bool(_ANYWHERE.fullmatch(shape)) for shape in shapes])
    if not names_a_limit.any():
        return []
    rows = np.flatnonzero(names_a_limit[codes] & ~np.isnan(table.numbers(measured[0]).values))
    if 2 * len(rows) > len(table):  # the column says what kind of limit applies
        return []
    labels = map(as_text, table.column(column, rows).cells())
    return [_OddRow(row, label, column) for row, label in zip(rows.tolist(), labels, strict=True)]


def _note_a_last_sum(table: Table, column: int) -> None:
    """A total may have no label."""
    values = table.numbers(column).values
    present = np.flatnonzero(~np.isnan(values[-100:])) + max(0, len(values) - 100)
    if len(present) <= 4 or (last := values[present[-1]]) == 0:
        return
    with np.errstate(over="ignore", invalid="ignore"):
        rest = np.nansum(values[: present[-1]])
    if math.isclose(last, rest):
        where = table.where(column, int(present[-1]))
        table.notes.append(f"Check the last value: {where}, the sum of the rest.")


def _refusal(table: Table, odd: list[_OddRow], keys: Sequence[int]) -> FileError:
    first, numbers = odd[0], sorted({int(table.row_numbers[found.row]) for found in odd})
    words = f"leave {'such rows' if len(numbers) > 1 else 'it'} out with {{}}"
    remedies = [offer(words, "--skip-rows", _spans(numbers))]
    if first.column is not None:
        name = table.handle(first.column)
        if len(numbers) > _MOST_LISTED_ROWS:
            remedies = [offer(words, "--where", f"{name}!={first.label}")]
        is_key = first.column in keys
        remedies.append(
            "" if is_key else offer("if it is a measurement, give {}", "--ignore", name)
        )
    return FileError(
        f"row {numbers[0]} is labelled {first.label!r}, so it looks like limits, units or a "
        f"summary, not a measurement; {either(*remedies) or 'delete it'}"
    )


def check_all_are_measurements(
    table: Table,
    measured: Sequence[int],
    keys: Sequence[int],
    samples: Codes,
    unsearched: Collection[int],
) -> None:
    """Searches the labels of every other column. A key's summaries are samples of their own."""
    others = sorted(set(range(len(table.names))) - {*measured, *unsearched})
    odd = list(_odd_at_the_ends(table, measured, others))
    for column in set(others) - set(keys):
        odd += _limits_anywhere(table, measured, column)
        summaries = summary_rows(table, measured, samples, column)
        codes = {
            own for own in set(summaries.values()) if _is_one_of_like_codes(table, column, own)
        }
        odd += [_OddRow(row, own, column) for row, own in summaries.items() if own not in codes]
    if odd:
        raise _refusal(table, sorted(odd, key=lambda found: found.row), keys)
    for column in measured:
        _note_a_last_sum(table, column)
