"""What a single cell can be."""

from __future__ import annotations

import re
from typing import NamedTuple, TypeAlias

Cell: TypeAlias = str | float  # a workbook's numbers arrive as floats


class FileError(ValueError):
    """The file cannot be read, or not in one way only."""


class Row(NamedTuple):
    number: int  # counted from 1, as an editor or a spreadsheet shows it
    cells: list[Cell]  # without trailing empty ones

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


_MISSING = frozenset({"", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "<na>"})
_NON_DETECT = re.compile(
    r"[<>\u2264\u2265].*|n\.?/?d\.?|b[dq]l|bl[do]?[dq]|l?lo[dq]|tntc|trace"
    r"|(not |non-?)detect(ed|s)?",
    re.I,
)
_SPELLING = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"}
)


def _pattern(decimal: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{other} '])(?:\d{{3}}(?P=mark))*\d{{3}}"
    indian = rf"[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    number = rf"(?:(?:\d+|{grouped}|{indian})(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"[+-]?{number}(?:[eE][+-]?\d+)? ?%?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '%"), ",": str.maketrans(",", ".", ". '%")}


def to_number(cell: Cell, decimal: str) -> float | None:
    """The cell's value if `decimal` is the decimal mark; None if it is then no number."""
    if isinstance(cell, float):
        return cell
    text = cell if cell.isascii() else cell.translate(_SPELLING)
    return (
        float(text.translate(_TO_PYTHON[decimal])) if _PATTERNS[decimal].fullmatch(text) else None
    )


def is_number(cell: Cell) -> bool:
    return to_number(cell, ".") is not None or to_number(cell, ",") is not None


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def is_non_detect(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_missing(cell) and bool(_NON_DETECT.fullmatch(cell))


def is_entry(cell: Cell) -> bool:
    """Whether it stands for a measurement, and so cannot be a title or a column's name."""
    return cell != "" and (is_number(cell) or is_missing(cell) or is_non_detect(cell))


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"
