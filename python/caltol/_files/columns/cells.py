"""What a single cell can be."""

from __future__ import annotations

import datetime
import re
from enum import IntEnum
from typing import NamedTuple, TypeAlias

# A text file has only text. A workbook or Parquet has the other types too.
Cell: TypeAlias = str | float | datetime.datetime | datetime.timedelta

RULE = re.compile(r"[-=_+|:* \t]*[-=_*]{3}[-=_+|:* \t]*")  # a line that is drawn in text


# Starts the text that stands for a workbook's cell which cannot be read surely. The rest says why.
UNSURE = "\ufffd "


class Percentage(float):
    """A workbook's number that is shown as a hundred times itself."""


class Kind(IntEnum):
    MEASURED = 0
    BELOW = 1
    ABOVE = 2


class Qualified(NamedTuple):
    kind: Kind
    number: str  # empty if the cell gives none
    start: int  # the number's place in the cell


class Row(NamedTuple):
    number: int  # counted from 1, as an editor or a spreadsheet shows it
    cells: list[Cell]  # without trailing empty ones
    spans: int  # the number with them

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


# SAS and Stata write a point, and Minitab a star.
_MISSING = frozenset({"", ".", "*", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "<na>"})
_ABSENT = r"n\.?/?d\.?|b[dqr]l|bl[do]?[dq]|l?lo[dqr]|trace|(?:not |non-?)detect(?:ed|s)?"
_AMOUNT = r"(?P<number>[-+]?[.,]?\d[\d., ']*?(?:e[-+]?\d+)? ?%?)"
_LIMIT_NAME = r"(?:[ul]?lo[dqr]|[mip]?[dqr]l|ql|detection limit)"
_ELEMENTS = ("Na", "Nd")
_QUALIFIED = [
    (kind, re.compile(pattern, re.I))
    for kind, pattern in (
        (Kind.BELOW, rf"(?:(?:{_ABSENT}) ?)?(?:<=?|\u2264) ?{_AMOUNT}(?: ?(?-i:UJ?))?"),
        (Kind.BELOW, rf"(?:{_ABSENT}) ?[(\[] ?<? ?{_AMOUNT} ?[)\]]"),
        (Kind.BELOW, rf"{_AMOUNT} ?(?-i:UJ?|ND)"),
        (Kind.BELOW, rf"(?P<number>)(?:{_ABSENT}|(?:<=?|\u2264) ?{_LIMIT_NAME})"),
        (Kind.ABOVE, rf"(?:>=?|\u2265) ?{_AMOUNT}"),
        (Kind.ABOVE, rf"(?P<number>)(?:tntc|(?:>=?|\u2265) ?{_LIMIT_NAME})"),
        (Kind.MEASURED, rf"{_AMOUNT} ?(?-i:J[-+]?)"),
    )
]
FULL_WIDTH = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}
_SPELLING = FULL_WIDTH | str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")


def _pattern(decimal: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{other} '])(?:\d{{3}}(?P=mark))*\d{{3}}"
    indian = rf"[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    number = rf"(?:(?:\d+|{grouped}|{indian})(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"[+-]?{number}(?:[eE][+-]?\d+)? ?%?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '%"), ",": str.maketrans(",", ".", ". '%")}


def respelled(text: str) -> str:
    return text if text.isascii() else text.translate(_SPELLING)


def to_number(cell: Cell, decimal: str) -> float | None:
    """The cell's value if `decimal` is the decimal mark; None if it is then no number."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else None
    text = respelled(cell)
    if not _PATTERNS[decimal].fullmatch(text):
        return None
    return float(text.translate(_TO_PYTHON[decimal]))


def any_number(cell: Cell) -> float | None:
    """Its value under whichever decimal mark reads it."""
    value = to_number(cell, ".")
    return to_number(cell, ",") if value is None else value


def is_number(cell: Cell) -> bool:
    return any_number(cell) is not None


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def qualified(cell: Cell) -> Qualified | None:
    """A non-detect such as <5, 5 U or ND; a value above a range, >100; or an estimate, 5 J."""
    if not isinstance(cell, str):
        return None
    for kind, pattern in _QUALIFIED:
        if match := pattern.fullmatch(respelled(cell)):
            number = match["number"].rstrip()
            if not number or is_number(number):
                return Qualified(kind, number, match.start("number"))
    return None


def is_censored(cell: Cell) -> bool:
    """Even if its bound cannot be read."""
    if parts := qualified(cell):
        return parts.kind != Kind.MEASURED
    if not isinstance(cell, str) or is_missing(cell):
        return False
    return respelled(cell).startswith(("<", ">", "\u2264", "\u2265"))


def is_value(cell: Cell) -> bool:
    """Whether it has a number, qualified or not."""
    return is_number(cell) or bool((parts := qualified(cell)) and parts.number)


def is_entry(cell: Cell) -> bool:
    """Whether it stands for a measurement, and so cannot be a title or a column's name."""
    if cell == "" or cell in _ELEMENTS:
        return False
    return is_value(cell) or is_missing(cell) or is_censored(cell) or str(cell).startswith(UNSURE)


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell)
