"""Excel's xlsx, by openpyxl, which sees error cells, number formats and hidden rows."""

from __future__ import annotations

import io
import warnings
from typing import Any

from ..._base.optional import require
from ..columns.cells import Cell
from ..options import FileError
from .number_formats import can_censor, censored_text
from .sheet import Area, Book, Sheet, as_cell, check_reach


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
        return censored_text(source.number_format, cell) or cell
    return cell


def _read_sheet(worksheet: Any) -> tuple[Sheet, list[Area]]:
    _check_conditional_formats(worksheet)
    # The public iterators would make a cell for every place up to the furthest formatted one.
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


def open_xlsx(data: bytes) -> Book:
    openpyxl = require("openpyxl", "excel", "reading a workbook")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of what it would lose if it saved the workbook
        warnings.filterwarnings("error", ".* is marked as a date")
        book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
    return Book([sheet.title for sheet in book.worksheets], lambda name: _read_sheet(book[name]))
