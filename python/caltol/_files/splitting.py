"""Lines as cells, by Python's csv module."""

from __future__ import annotations

import csv
import itertools
from collections.abc import Iterable, Sequence

from .cells import FileError, is_number


def _starts(rows: list[list[str]], first: int, delimiter: str) -> list[int]:
    """The line on which each row starts, where quoted cells run over several."""
    starts = []
    for cells in rows:
        starts.append(first)
        later = [rest for cell in cells for rest in cell.split("\n")[1:]]
        # An open quote swallows the following rows, whose values would be lost.
        if any(is_number(part.strip()) for rest in later for part in rest.split(delimiter)):
            raise FileError(f"row {first} opens a quote that runs on over the next rows")
        first += 1 + len(later)
    return starts


def split(
    lines: Iterable[str], delimiter: str, first_line: int, most: int | None = None
) -> tuple[Sequence[int], list[list[str]], int]:
    """The rows' numbers, the rows, and the number of the next line, which has not been read."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = list(itertools.islice(reader, most))
    except csv.Error as error:
        raise FileError(
            f"row {first_line + reader.line_num - 1} cannot be split into cells ({error}); is a "
            "quote left open above it?"
        ) from None
    stop = first_line + reader.line_num
    one_line_each = reader.line_num == len(rows)
    return (
        range(first_line, stop) if one_line_each else _starts(rows, first_line, delimiter),
        rows,
        stop,
    )


def rows_of(lines: Iterable[str], delimiter: str) -> list[tuple[int, list[str]]]:
    """A few lines, each row with its number."""
    numbers, rows, _ = split((line + "\n" for line in lines), delimiter, 1)
    return [
        (number, list(map(str.strip, cells))) for number, cells in zip(numbers, rows, strict=True)
    ]
