"""What a single cell can be."""

from __future__ import annotations

import re
from enum import IntEnum
from typing import NamedTuple

# Every cell is text. A number from a workbook or Parquet has this before it, and a decimal point
# whatever the file's other cells have. No text file that is read holds this character.
TYPED = "\x02"


class FileError(ValueError):
    """The file cannot be read, or not in one way only."""


class Kind(IntEnum):
    MEASURED = 0
    BELOW = 1
    ABOVE = 2


class Qualified(NamedTuple):
    kind: Kind
    number: str  # empty if the cell gives none


class Row(NamedTuple):
    number: int  # counted from 1, as an editor or a spreadsheet shows it
    cells: list[str]  # without trailing empty ones
    spans: int  # the number with them

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


_MISSING = frozenset({"", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "<na>"})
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
SPELLING = FULL_WIDTH | str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")


def _pattern(decimal: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{other} '])(?:\d{{3}}(?P=mark))*\d{{3}}"
    indian = rf"[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    number = rf"(?:(?:\d+|{grouped}|{indian})(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"[+-]?{number}(?:[eE][+-]?\d+)? ?%?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
TO_PYTHON = {".": str.maketrans("", "", f", '%{TYPED}"), ",": str.maketrans(",", ".", ". '%")}


def respelled(text: str) -> str:
    return text if text.isascii() else text.translate(SPELLING)


def typed(number: float) -> str:
    return f"{TYPED}{number!r}"


def untyped(text: str) -> str:
    """Text from a workbook or Parquet, without the characters that the reader keeps for itself."""
    return text.replace(TYPED, " ").replace("\0", " ")


def to_number(cell: str, decimal: str) -> float | None:
    """The cell's value if `decimal` is the decimal mark; None if it is then no number."""
    if cell.startswith(TYPED):
        return float(cell[1:])
    text = respelled(cell)
    return float(text.translate(TO_PYTHON[decimal])) if _PATTERNS[decimal].fullmatch(text) else None


def any_number(cell: str) -> float | None:
    """Its value under whichever decimal mark reads it."""
    value = to_number(cell, ".")
    return to_number(cell, ",") if value is None else value


def is_number(cell: str) -> bool:
    return any_number(cell) is not None


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def qualified(cell: str) -> Qualified | None:
    """A non-detect such as <5, 5 U or ND; a value above a range, >100; or an estimate, 5 J."""
    for kind, pattern in _QUALIFIED:
        found = pattern.fullmatch(respelled(cell))
        if found and (not found["number"] or is_number(found["number"].strip())):
            return Qualified(kind, found["number"].strip())
    return None


def is_non_detect(cell: str) -> bool:
    """Or any other censored value, even one that cannot be read."""
    found = qualified(cell)
    return (
        found.kind != Kind.MEASURED
        if found
        else respelled(cell)[:1] in tuple("<>\u2264\u2265") and not is_missing(cell)
    )


def is_value(cell: str) -> bool:
    """Whether it has a number, qualified or not."""
    return is_number(cell) or bool((found := qualified(cell)) and found.number)


def is_entry(cell: str) -> bool:
    """Whether it stands for a measurement, and so cannot be a title or a column's name."""
    if cell == "" or cell in _ELEMENTS:
        return False
    return is_value(cell) or is_missing(cell) or is_non_detect(cell)


def as_text(cell: str) -> str:
    return cell[1:].removesuffix(".0") if cell.startswith(TYPED) else cell
