"""Which rows are measurements: those that --where keeps, and none that only look like one."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence

import numpy as np

from .._present.text import plural
from .cells import FileError, any_number, as_text, is_entry, is_number
from .labels import folded, label_notes, read_labels
from .layout import Table, listed
from .options import Condition
from .units import is_unit

_SUMMARY = (
    r"(grand |sub-?)?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|count"
    r"|%? ?r?sd|st(d|andard)?\.? ?dev(iation)?"
)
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
_AT_AN_END = re.compile(f"({_LIMIT}|{_SUMMARY}|{_ABOUT}){_SUFFIX}", re.I)
_VAGUE = re.compile(f"({_ABOUT}){_SUFFIX}", re.I)
_END_ROWS = 12


def _matches(label: str, value: str) -> bool:
    number = any_number(value) if "." in value + label else None
    return folded(label) == folded(value) or (number is not None and number == any_number(label))


def keep_where(table: Table, conditions: Sequence[Condition]) -> Table:
    """Several values for one column are alternatives; all else must hold at once."""
    by_column: dict[int, list[Condition]] = {}
    for condition in conditions:
        by_column.setdefault(table.find(condition.column, "--where"), []).append(condition)
    kept = np.ones(int(table.body.sum()), bool)
    for column, own in by_column.items():
        labels = read_labels(table.column(column))
        allowed = np.full(len(labels.distinct), not any(one.equal for one in own))
        for condition in sorted(own, key=lambda one: not one.equal):
            hits = np.array([_matches(label, condition.value) for label in labels.distinct])
            allowed[hits] = condition.equal
            if not hits.any():
                absent = f"--where {condition} matches no label of {table.names[column]!r}"
                wanted = condition.value.casefold()
                if condition.equal or wanted in map(str.casefold, labels.distinct):
                    raise FileError(f"{absent}, which has {listed(labels.distinct)}")
                table.grid.notes.append(f"{absent}.")
        kept &= allowed[labels.codes]
        table.grid.notes += label_notes(labels, table.names[column])
    if not conditions:
        return table
    if not kept.any():
        raise FileError(f"no row meets --where {' and '.join(map(str, conditions))}")
    table.grid.notes.append(
        f"Left out by --where: {int((~kept).sum()):,} of {plural(len(kept), 'row')}."
    )
    body = table.body.copy()
    body[table.body] = kept
    return table._replace(body=body)


def _spans(numbers: list[int]) -> str:
    """As --skip-rows takes them."""
    runs = itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    spans = [[number for _, number in run] for _, run in runs]
    return ",".join(f"{one[0]}-{one[-1]}" if len(one) > 1 else str(one[0]) for one in spans)


def _odd_at_the_ends(table: Table, measured: Sequence[int]) -> Iterator[tuple[int, str]]:
    """Limits, units and summaries stand under the header or at the foot. A label that recurs is a
    group's."""
    places = np.flatnonzero(table.body)
    places = np.union1d(places[:_END_ROWS], places[-_END_ROWS:])
    numbers = table.grid.numbers[places].tolist()
    values = list(zip(*(table.grid.cells(column, places) for column in measured), strict=True))
    odd: dict[int, str] = {}
    for column in set(range(len(table.names))) - set(measured):
        for index, cell in enumerate(table.grid.cells(column, places)):
            if any(values[index]) and _AT_AN_END.fullmatch(cell):
                counts = (block.cells().count(cell) for block in table.column(column))
                if all(total < 2 for total in itertools.accumulate(counts)):
                    odd[index] = cell
    for index, own in enumerate(values[:3]):
        units = [cell for cell in own if is_unit(cell.strip("()[]"), alone=True)]
        if units and not any(map(is_entry, own)):
            odd.setdefault(index, units[0])
    for index, cell in odd.items():
        # A word such as "high" may be a remark, unless its row is one of a block at the very end.
        ends = (range(index), range(index, len(places)))
        if not _VAGUE.fullmatch(cell) or any(odd.keys() >= set(rows) for rows in ends):
            yield numbers[index], cell


def _limits_anywhere(
    table: Table, measured: Sequence[int], keys: Sequence[int]
) -> Iterator[tuple[int, str]]:
    for column in set(range(len(table.names))) - {*measured, *keys}:
        blocks = zip(table.column(column), table.column(measured[0]), strict=True)
        for block, values in blocks:
            text = block.text.lower()
            if not any(word in text for word in ("limit", "spec", "lsl", "usl")):
                continue
            if words := set(filter(_ANYWHERE.fullmatch, set(block.cells()))):
                rows = zip(block.numbers.tolist(), block.cells(), values.cells(), strict=True)
                yield from (
                    (row, cell) for row, cell, value in rows if cell in words and is_number(value)
                )


def check_all_are_measurements(table: Table, measured: Sequence[int], keys: Sequence[int]) -> None:
    # A column that says what kind of limit applies has such a label in most rows.
    recurring = dict(_limits_anywhere(table, measured, keys))
    odd = dict(_odd_at_the_ends(table, measured))
    odd |= recurring if 2 * len(recurring) <= table.body.sum() else {}
    if not odd:
        return
    numbers = sorted(odd)
    remedy = f"--skip-rows {_spans(numbers)}" if len(numbers) <= 40 else "--where"
    raise FileError(
        f"row {numbers[0]} is labelled {as_text(odd[numbers[0]])!r}, so it looks like limits, "
        "units or a summary, not a measurement; leave "
        f"{'such rows' if len(numbers) > 1 else 'it'} out with {remedy}, or relabel a measurement"
    )
