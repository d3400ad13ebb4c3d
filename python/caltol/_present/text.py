"""Numbers, labels and tables as text."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from .. import _core

WIDTH = 92
_FEWEST_DIGITS, _MOST_DIGITS = 5, 16
_DIGITS_OF_RANGE = 3  # that the values' range is shown to
_DIGITS_WITHOUT_RANGE = 6


def percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def percent_reached(share: float) -> str:
    """Rounded down, so that it never claims more than was reached."""
    return percent(math.floor(share * 1e4 + 1e-9) / 1e4)


def digits_for(values: Iterable[float]) -> int:
    """Five significant digits, and more where the values differ little beside their size."""
    return int(digits_for_each(np.array([[math.nan, *values]]))[0])


def digits_for_each(rows: NDArray[np.float64]) -> NDArray[np.intp]:
    """`digits_for` on each row of many."""
    finite = np.where(np.isfinite(rows), rows, np.nan)
    low, high = np.fmin.reduce(finite, axis=1), np.fmax.reduce(finite, axis=1)
    with np.errstate(all="ignore"):
        needed = _DIGITS_OF_RANGE + np.ceil(np.log10(np.maximum(-low, high) / (high - low)))
    digits = np.where(
        np.isfinite(needed), np.clip(needed, _FEWEST_DIGITS, _MOST_DIGITS), _DIGITS_WITHOUT_RANGE
    )
    return digits.astype(np.intp)


def figure(value: float, digits: int = 5) -> str:
    if not math.isfinite(value):
        return "-"
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e12 else f"{value:.{digits}g}"


def digits_apart(limits: Iterable[float], bounds: Iterable[float], digits: int) -> int:
    """Enough more that a limit which misses a specification does not print as its bound."""
    for limit, bound in zip(limits, bounds, strict=False):
        is_apart = math.isfinite(limit) and not _core.is_at(limit, bound)
        while is_apart and float(figure(limit, digits)) == bound:
            digits += 1
    return digits


def shown_of(shown: int, total: int, noun: str) -> str:
    """For a plot that has only some."""
    return plural(total, noun) if shown >= total else f"{shown:,} of {plural(total, noun)}"


def printable(label: object) -> str:
    """One line, with nothing that a terminal would obey."""
    text = str(label)
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else " " for letter in text)


def plural(count: int, noun: str) -> str:
    return f"{count:,} {in_plural(noun, count)}"


def in_plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"


def paragraph(text: str) -> str:
    return textwrap.fill(text, WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], left: Iterable[int]) -> str:
    """Aligned columns: those numbered in `left` to the left, the rest to the right."""
    lines, left = [header, *rows], set(left)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    form = "  ".join(f"{{:{'<' if i in left else '>'}{width}}}" for i, width in enumerate(widths))
    return "\n".join(form.format(*line).rstrip() for line in lines)
