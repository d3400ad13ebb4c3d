"""Excel's xlsx, by openpyxl, which sees error cells, number formats and hidden rows."""

from __future__ import annotations

import io
import posixpath
import re
import warnings
import zipfile
from typing import Any
from xml.etree import ElementTree

from ..._base.optional import require
from ..columns.cells import UNSURE, Cell
from ..options import FileError
from .number_formats import as_shown, can_censor
from .sheet import Area, Book, Sheet, as_cell, check_reach

_UNCALCULATED = f"{UNSURE}is a formula that was never calculated; open the workbook, and save it"
_STRICT, _USUAL = b"http://purl.oclc.org/ooxml/", b"http://schemas.openxmlformats.org/"
_NAMESPACES = {
    _STRICT + b"spreadsheetml/main": _USUAL + b"spreadsheetml/2006/main",
    _STRICT + b"officeDocument/relationships": _USUAL + b"officeDocument/2006/relationships",
    _STRICT + b"drawingml/main": _USUAL + b"drawingml/2006/main",
}


def _check_conditional_formats(worksheet: Any) -> None:
    rules = (rule for area in worksheet.conditional_formatting for rule in area.rules)
    if any(
        rule.dxf and rule.dxf.numFmt and can_censor(rule.dxf.numFmt.formatCode) for rule in rules
    ):
        raise FileError(
            f"sheet {worksheet.title!r} has a conditional format that shows some numbers as "
            "non-detects; save the sheet as CSV, which keeps what is shown"
        )


def _as_shown(source: Any) -> Cell:
    cell = as_cell(source.value)
    if isinstance(cell, float) and source.has_style:
        return as_shown(source.number_format, cell)
    return cell


def _read_sheet(worksheet: Any, uncalculated: list[str]) -> tuple[Sheet, list[Area]]:
    _check_conditional_formats(worksheet)
    # The public iterators would make a cell for every place up to the furthest formatted one.
    for address in uncalculated:
        worksheet[address] = _UNCALCULATED
    filled = [cell for cell in worksheet._cells.values() if cell.value is not None]
    check_reach(
        worksheet.title,
        max((cell.row for cell in filled), default=0),
        max((cell.column for cell in filled), default=0),
    )
    sheet = Sheet()
    for cell in filled:
        sheet.put(cell.row, cell.column, _as_shown(cell))
    sheet.hidden_rows = [
        range(number, number + 1) for number, row in worksheet.row_dimensions.items() if row.hidden
    ]
    return sheet, [
        Area(range(area.min_row, area.max_row + 1), range(area.min_col, area.max_col + 1))
        for area in worksheet.merged_cells.ranges
    ]


def _as_transitional(archive: zipfile.ZipFile) -> bytes:
    """A workbook in Strict Open XML differs in its namespaces, which openpyxl does not know."""
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            for strict, usual in _NAMESPACES.items():
                part = part.replace(strict, usual)
            copy.writestr(name, part.replace(b' conformance="strict"', b""))
    return rewritten.getvalue()


def _uncalculated_cells(archive: zipfile.ZipFile, sheet_name: str) -> list[str]:
    """The addresses of the formulas that have no result.

    A program that writes formulas saves none, or saves 0 and asks for a calculation on opening.
    """
    workbook = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    sheet = next(own for own in workbook.iterfind(".//{*}sheet") if own.get("name") == sheet_name)
    link = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(own.get("Target", "") for own in links if own.get("Id") == link)
    part = archive.read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))
    if not re.search(rb"<(\w+:)?f[ >/]", part):
        return []
    calculation = workbook.find("{*}calcPr")
    is_stale = calculation is not None and calculation.get("fullCalcOnLoad") in ("1", "true")
    return [
        address
        for cell in ElementTree.fromstring(part).iterfind(".//{*}c")
        if cell.find("{*}f") is not None and cell.get("t") != "str" and (address := cell.get("r"))
        if (result := cell.findtext("{*}v")) in (None, "") or (is_stale and result == "0")
    ]


def open_xlsx(data: bytes, archive: zipfile.ZipFile) -> Book:
    openpyxl = require("openpyxl", "excel", "reading a workbook")
    if any(strict in archive.read("xl/workbook.xml") for strict in _NAMESPACES):
        data = _as_transitional(archive)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of what it would lose if it saved the workbook
        warnings.filterwarnings("error", ".* is marked as a date")
        book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
    return Book(
        [sheet.title for sheet in book.worksheets],
        lambda name: _read_sheet(book[name], _uncalculated_cells(archive, name)),
    )
