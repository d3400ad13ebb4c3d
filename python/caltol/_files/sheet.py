"""Rows of cells, and the options for reading them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .cells import Cell, FileError, Row

MOST_BYTES = 256 * 2**20


@dataclass(frozen=True)
class FileOptions:
    """The command line's flags about the file."""

    columns: tuple[str, ...] = ()
    by: str | None = None
    sheet: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header_row: int | None = None


class Sheet(NamedTuple):
    rows: list[Row]  # those that are not empty
    delimiter: str | None  # None for a workbook
    notes: list[str]


def too_large(size: str) -> FileError:
    return FileError(
        f"the file {size}, and the limit is {MOST_BYTES // 2**20} MiB; for more, load the values "
        "in Python and call caltol.tolerance_interval"
    )


def tidy(numbered: Iterable[tuple[int, list[Cell]]]) -> Iterator[Row]:
    for number, cells in numbered:
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield Row(number, cells)
