"""Numbers, labels and tables as text."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Sequence

WIDTH = 92


def percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def percent_reached(share: float) -> str:
    """Rounded down, so that it never claims more than was reached."""
    return percent(math.floor(share * 1e4 + 1e-9) / 1e4)


def digits_for(values: Iterable[float]) -> int:
    """Five significant digits, and more where the values differ little beside their size."""
    finite = list(filter(math.isfinite, values))
    low, high = (min(finite), max(finite)) if finite else (0, 0)
    if not 0 < high - low < math.inf:
        return 6
    return min(16, max(5, 3 + math.ceil(math.log10(max(-low, high) / (high - low)))))


def figure(value: float, digits: int = 5) -> str:
    if not math.isfinite(value):
        return "-"
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e12 else f"{value:.{digits}g}"


def digits_apart(limits: Iterable[float], bounds: Iterable[float], digits: int) -> int:
    """Enough more that a limit which misses a specification does not print as its bound."""
    for limit, bound in zip(limits, bounds, strict=False):
        while math.isfinite(limit) and limit != bound and float(figure(limit, digits)) == bound:
            digits += 1
    return digits


def printable(label: object) -> str:
    """One line, with nothing that a terminal would obey."""
    text = str(label)
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else " " for letter in text)


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, WIDTH, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text: Iterable[int] = (0,)) -> str:
    """Aligned columns: those numbered in `text` to the left, the rest to the right."""
    lines, left = [header, *rows], set(text)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    form = "  ".join(f"{{:{'<' if i in left else '>'}{width}}}" for i, width in enumerate(widths))
    return "\n".join(form.format(*line).rstrip() for line in lines)
