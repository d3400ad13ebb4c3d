"""A grid from a workbook."""

from __future__ import annotations

import contextlib
import io
import zipfile
from collections.abc import Iterator

import numpy as np

from ..._base.optional import MissingExtraError
from ..._present.hints import mention
from ..._present.text import plural
from ..columns.cells import Cell, is_value
from ..columns.grid import Grid
from ..options import MOST_BYTES, FileError, FileOptions, check_extent, listed, too_large
from .calamine import open_by_calamine
from .opendocument import open_opendocument
from .sheet import Area, Book, Sheet
from .xlsx import open_xlsx


def _open(data: bytes) -> Book:
    if not data.startswith(b"PK"):
        return open_by_calamine(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if (size := sum(member.file_size for member in archive.infolist())) > MOST_BYTES:
        raise too_large(f"unpacks to {size / 2**20:,.0f} MiB")
    if "xl/workbook.xml" in archive.namelist():
        return open_xlsx(data, archive)
    if "content.xml" in archive.namelist():
        return open_opendocument(data, archive)
    return open_by_calamine(data)


@contextlib.contextmanager
def _refusing_damage() -> Iterator[None]:
    """The readers raise errors of many types, and a panic in Rust is no Exception."""
    try:
        yield
    except (FileError, MissingExtraError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:
        raise FileError(
            f"the file is not a readable workbook ({error}); correct any cell that shows as ####, "
            "such as an impossible date, or save the sheet as CSV"
        ) from None


def _named_sheet(names: list[str], wanted: str) -> str:
    key = wanted.strip().casefold()
    matches = [name for name in names if name.strip().casefold() == key]
    matches += [name for number, name in enumerate(names, 1) if str(number) == key]
    if not matches:
        raise FileError(f"--sheet must be one of {listed(names)}; got {wanted!r}")
    return matches[0]


def _has_number(cell: Cell) -> bool:
    return is_value(cell.strip() if isinstance(cell, str) else cell)


def _holds_numbers(sheet: Sheet) -> bool:
    return any(_has_number(cell) for row in sheet.rows.values() for cell in row)


def _fill_merged(sheet: Sheet, areas: list[Area], notes: list[str]) -> None:
    """Above the numbers, a cell that spans columns is a title or a heading, and only fills down."""
    first_numbers = min(
        (row for row, cells in sheet.rows.items() if any(map(_has_number, cells))), default=0
    )
    filled = []
    for rows, columns in areas:
        is_alone = sum(cell != "" for cell in sheet.rows.get(rows[0], ())) == 1
        area = Area(rows, columns[:1] if is_alone or rows[0] < first_numbers else columns)
        if sheet.at(rows[0], columns[0]) != "" and len(area.rows) * len(area.columns) > 1:
            filled.append(area)
    check_extent(sum(len(area.rows) * area.columns.stop for area in filled))
    for rows, columns in filled:
        cell = sheet.at(rows[0], columns[0])
        for row in rows:
            for column in columns:
                sheet.put(row, column, cell)
    if filled:
        notes.append(
            f"Merged cells fill their range ({plural(len(filled), 'range')}, from row "
            f"{min(area.rows[0] for area in filled)}), so a merged value counts in each row."
        )


def _note_hidden_rows(grid: Grid, hidden_rows: list[range], notes: list[str]) -> None:
    is_hidden = np.zeros(grid.last_row + 1, bool)
    for rows in hidden_rows:
        is_hidden[rows.start : rows.stop] = True
    if len(numbers := grid.numbers[is_hidden[grid.numbers]]):
        remedy = mention("; leave any out with {} or --where", "--skip-rows")
        notes.append(
            f"Warning: the sheet hides {plural(len(numbers), 'row')}, from row {numbers[0]}. "
            f"Hidden rows are read like the others{remedy}."
        )


def read_workbook(data: bytes, options: FileOptions, notes: list[str]) -> Grid:
    with _refusing_damage():
        book = _open(data)
        names = book.sheet_names
        if options.sheet is not None:
            names = [_named_sheet(names, options.sheet)]
        sheets = {name: book.read(name) for name in names}
    with_numbers = [name for name, (sheet, _) in sheets.items() if _holds_numbers(sheet)]
    if len(with_numbers) > 1:
        remedy = mention("choose one with {}", "--sheet") or "keep only one"
        raise FileError(f"several sheets hold numbers ({listed(with_numbers)}); {remedy}")
    if not with_numbers and len(names) != 1:
        raise FileError("no sheet holds numbers")
    if book.caveat:
        notes.append(book.caveat)
    sheet, merged = sheets[(with_numbers or names)[0]]
    _fill_merged(sheet, merged, notes)
    grid = Grid.of(sheet.rows)
    _note_hidden_rows(grid, sheet.hidden_rows, notes)
    return grid
