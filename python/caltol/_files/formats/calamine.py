"""Workbooks by calamine, which gives their cells' values and types, but not how they are shown."""

from __future__ import annotations

import contextlib
import io
import os
from collections.abc import Iterator

from ..._base.optional import require
from .sheet import Area, Book, Sheet, as_cell


@contextlib.contextmanager
def _without_error_output() -> Iterator[None]:
    """The reader is in Rust, and a panic there prints a trace."""
    error_output = os.dup(2)
    try:
        with open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(error_output, 2)
        os.close(error_output)


def open_by_calamine(data: bytes) -> Book:
    calamine = require("python_calamine", "excel", "reading a workbook")
    with _without_error_output():
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))

    def read(name: str) -> tuple[Sheet, list[Area]]:
        with _without_error_output():
            source = book.get_sheet_by_name(name)
            rows = source.to_python(skip_empty_area=False)
        sheet = Sheet({number: list(map(as_cell, row)) for number, row in enumerate(rows, 1)})
        return sheet, [
            Area(range(top + 1, bottom + 2), range(left + 1, right + 2))
            for (top, left), (bottom, right) in source.merged_cell_ranges or ()
        ]

    caveat = (
        "In this kind of workbook, error cells read as empty, and cell formats and hidden rows are "
        "not seen, nor in xlsb merged cells; save it as xlsx to have them checked."
    )
    return Book(book.sheet_names, read, caveat)
