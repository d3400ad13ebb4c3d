"""Columns that give the unit of the values, which must not change within a sample."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from .._inputs.labels import Codes
from .cells import FileError, is_missing
from .companions import belonging_to
from .grid import Mask
from .labels import folded, read_labels
from .layout import Table

_BASE = (
    r"(mc|[pnu\u03bcmcdkMG])?(g|l|m|s|mol|eq|pa|n|j|w|v|a|hz|ohms?|\u03c9|bq|ci|sv|gy|i?u|cfu|mpn|kat|mhos?)"
    r"|pp[mbt]v?|lbs?|lbf|oz|[pkm]si|in|ft|mils?|mm ?hg|m?bar|atm|ntu|su|%|percent|h|hr|min|sec"
    r"|(\xb0|deg ?)[cfk]|cells|copies"
)
_TERM = rf"(\d+ ?)?({_BASE})(\^?[23\xb2\xb3])?"
_UNIT = re.compile(
    rf"({_TERM}|10[*^]\d+)( ?[/*\xb7] ?{_TERM})*( (dry|wet|as \w+|[vw]/[vw]))?", re.I
)
_NAME = re.compile(
    r"(measure.?)?(units?|uom|einheit|unit\xe9|unidad|eenheid|unidade)(.?code)?|(?<=res)u$", re.I
)


def is_unit(text: str, alone: bool = False) -> bool:
    """One letter could be any label, unless it stands `alone` where a number should."""
    return (alone or len(text) > 1 or text == "%") and bool(_UNIT.fullmatch(folded(text)))


def unit_key(text: str) -> str:
    """Case is a matter of style, except for milli and mega."""
    text = folded(text).replace("\u03bc", "u").replace("mcg", "ug").replace(" ", "")
    return (
        text[0] + text[1:].lower()
        if re.fullmatch("[mM](Pa|Ohm|\u03a9|Hz|W|N|J)", text)
        else text.lower()
    )


def _unit_columns(table: Table, column: int) -> list[int]:
    """Those named so or filled with units, less the ones that belong to another column."""
    head, names, found = table.head(), table.names, []
    for other, name in enumerate(names):
        cells = {row.at(other) for row in head if not is_missing(row.at(other))}
        by_content = (
            cells
            and all(map(is_unit, cells))
            and any(re.search("[/%]|pp", one) or len(one) > 2 for one in cells)
        )
        if other != column and (_NAME.search(name) or by_content):
            found.append(other)
    return belonging_to(column, found, names, _NAME)


def units_of(table: Table, column: int, groups: Codes, count: int, present: Mask) -> list[str]:
    """Each group's unit, or "". `groups` and `present` have an element for each row."""
    units = [""] * count
    for source in _unit_columns(table, column):
        labels = read_labels(table.column(source))
        texts = [text for text in labels.distinct if not is_missing(text)]
        # A column named "unit" may number the units that were tested.
        if not any(is_unit(text) or "/" in text for text in texts) and not (
            len(texts) < 4 and all(is_unit(text, alone=True) for text in texts)
        ):
            continue
        keys: dict[str, int] = {}
        kinds = np.array(
            [
                -1 if is_missing(text) else keys.setdefault(unit_key(text), code)
                for code, text in enumerate(labels.distinct)
            ],
            np.int32,
        )[labels.codes]
        rows = np.flatnonzero(present & (kinds >= 0))
        first = np.full(count, -1, np.int32)
        first[groups[rows[::-1]]] = kinds[rows[::-1]]
        if len(odd := rows[kinds[rows] != first[groups[rows]]]):
            _refuse(
                table,
                column,
                source,
                int(odd[0]),
                [labels.distinct[one] for one in (first[groups[odd[0]]], kinds[odd[0]])],
            )
        units = [labels.distinct[code] if code >= 0 else "" for code in first.tolist()]
    return units


def _refuse(table: Table, column: int, source: int, place: int, units: Sequence[str]) -> None:
    name = table.names[source]
    raise FileError(
        f"row {table.row_number(place)} gives {table.names[column]!r} in "
        f"{units[1]!r}, and an earlier row of its sample in {units[0]!r}. Convert them to one "
        f"unit, or part them with --by {name!r} or --where {f'{name}={units[0]}'!r}"
    )
