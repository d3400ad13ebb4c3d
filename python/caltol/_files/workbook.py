"""A grid from a workbook."""

from __future__ import annotations

import contextlib
import io
import os
import zipfile
from collections.abc import Iterator
from typing import Any

from .._base.optional import require
from .cells import FileError, is_non_detect, is_number, typed, untyped
from .grid import Grid
from .options import MOST_BYTES, MOST_CELLS, FileOptions, too_large
from .shown import Ods, Shown, Xlsx


def _inspector(data: bytes) -> Xlsx | Ods | None:
    """The file is compressed, so its real size is checked first."""
    if not data.startswith(b"PK"):
        return None
    archive = zipfile.ZipFile(io.BytesIO(data))
    if (size := sum(member.file_size for member in archive.infolist())) > MOST_BYTES:
        raise too_large(f"unpacks to {size / 2**20:,.0f} MiB")
    names = archive.namelist()
    return (
        Xlsx(archive)
        if "xl/workbook.xml" in names
        else Ods(archive)
        if "content.xml" in names
        else None
    )


def _cell(value: Any) -> str:
    if type(value) in (int, float):
        return typed(value)
    return untyped(str(value))


def _cells(book: Any, name: str, shown: Shown) -> list[list[str]]:
    if shown.rows * shown.columns > MOST_CELLS:  # the reader fills the whole rectangle
        raise FileError(
            f"sheet {name!r} has values as far as row {shown.rows} and column {shown.columns}, and "
            f"the limit is {MOST_CELLS:,} cells; clear the cells outside the data"
        )
    values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    cells = [[_cell(value) for value in row] for row in values]
    for (row, column), text in shown.cells.items():
        cells += [[] for _ in range(row - len(cells))]
        cells[row - 1] += [""] * (column - len(cells[row - 1]))
        cells[row - 1][column - 1] = text
    return cells


def _named_sheet(names: list[str], wanted: str) -> str:
    key = wanted.strip().casefold()
    matches = [name for name in names if name.strip().casefold() == key]
    matches += [name for number, name in enumerate(names, 1) if str(number) == key]
    if not matches:
        raise FileError(f"--sheet must be one of {', '.join(map(repr, names))}; got {wanted!r}")
    return matches[0]


@contextlib.contextmanager
def _refusing_damage() -> Iterator[None]:
    """The reader is in Rust: a panic there prints a trace, and is no Exception."""
    error_output = os.dup(2)
    try:
        with open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 2)
        yield
    except (FileError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:
        raise FileError(
            f"the file is not a readable workbook ({error}); correct any cell that shows as ####, "
            "such as an impossible date, or save the sheet as CSV"
        ) from None
    finally:
        os.dup2(error_output, 2)
        os.close(error_output)


def read_workbook(data: bytes, options: FileOptions) -> Grid:
    calamine = require("python_calamine", "excel", "reading a workbook")
    sheets: dict[str, list[list[str]]] = {}
    with _refusing_damage():
        inspector = _inspector(data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        for name in names if options.sheet is None else [_named_sheet(names, options.sheet)]:
            cells = _cells(book, name, inspector.shown(name) if inspector else Shown())
            texts = (cell.strip() for row in cells for cell in row)
            if any(is_number(text) or (text[:1] == "<" and is_non_detect(text)) for text in texts):
                sheets[name] = cells
    if len(sheets) > 1:
        listed = ", ".join(map(repr, sheets))
        raise FileError(f"several sheets hold numbers ({listed}); choose one with --sheet")
    grid = Grid(options)
    if inspector is None:
        grid.notes.append(
            "In this kind of workbook, error cells read as empty and cell formats are not seen; "
            "save it as xlsx to have them checked."
        )
    return grid.fill(next(iter(sheets.values()), []))
