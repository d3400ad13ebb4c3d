"""OpenDocument spreadsheets.

The values are calamine's. It does not give the text that a cell shows, merged cells or hidden rows,
so those are looked up in the document.
"""

from __future__ import annotations

import datetime
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..columns.cells import UNSURE, Cell, Kind, Percentage, any_number, is_censored, qualified
from .calamine import open_by_calamine
from .sheet import Area, Book, Sheet, check_reach

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_ERROR = re.compile(r"#[A-Z][\w/]*[!?]?|Err:\d+")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")


def _count(element: Element, name: str) -> int:
    return int(element.get(f"{_TABLE}number-{name}", 1))


def _rows(table: Element) -> Iterator[tuple[range, Element]]:
    """Each with its numbers: one element stands for a run of equal rows."""
    numbers = range(1)
    for row in table.iter(f"{_TABLE}table-row"):
        numbers = range(numbers.stop, numbers.stop + _count(row, "rows-repeated"))
        yield numbers, row


def _cells(table: Element) -> Iterator[tuple[Area, Element]]:
    """Those that hold something."""
    for rows, row in _rows(table):
        columns = range(1)
        for cell in row:
            columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
            if cell.find(f"{_TEXT}p") is not None or cell.get(f"{_OFFICE}value-type"):
                yield Area(rows, columns), cell


def _duration(text: str) -> Cell | None:
    """From ISO 8601, as in PT25H30M00S."""
    if not (parts := _DURATION.fullmatch(text)):
        return None
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
    length = datetime.timedelta(days, seconds, hours=hours, minutes=minutes)
    return -length if parts[1] else length


def _as_fraction(text: str) -> Cell:
    """A censored percentage, on the scale of the numbers that such cells hold."""
    parts = qualified(text)
    if (
        parts is None
        or not parts.number.endswith("%")
        or (bound := any_number(parts.number)) is None
    ):
        return text
    return f"{'<' if parts.kind is Kind.BELOW else '>'}{bound / 100:.15g}"


def _shown_instead(cell: Element) -> Cell | None:
    """The cell, where calamine's value is not what it shows. A comment's text lies deeper."""
    text = "".join(part for line in cell.iterfind(f"{_TEXT}p") for part in line.itertext()).strip()
    kind, number = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    if cell.get(f"{_CALC}value-type") == "error":
        return text
    if kind == "time":
        return _duration(cell.get(f"{_OFFICE}time-value", ""))
    if number is None or kind == "string":
        return None
    if is_censored(text):
        return _as_fraction(text) if kind == "percentage" else text
    if _ERROR.fullmatch(text):
        return text
    if any(map(str.isalpha, text)) and not any(map(str.isdigit, text)):
        return (
            f"{UNSURE}shows words in place of its number; save the sheet as CSV, which keeps them"
        )
    return Percentage(number) if kind == "percentage" else None


def _complete(sheet: Sheet, table: Element) -> list[Area]:
    """Adds what calamine leaves out, and returns the merged areas."""
    merged = []
    for (rows, columns), cell in _cells(table):
        if (shown := _shown_instead(cell)) is not None:
            for row in rows:
                for column in columns:
                    sheet.put(row, column, shown)
        down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if down > 1 or across > 1:
            merged.append(
                Area(range(rows[0], rows[0] + down), range(columns[0], columns[0] + across))
            )
    sheet.hidden_rows = [
        numbers
        for numbers, row in _rows(table)
        if row.get(f"{_TABLE}visibility") in ("collapse", "filter")
    ]
    return merged


def open_opendocument(data: bytes, archive: zipfile.ZipFile) -> Book:
    document = ElementTree.fromstring(archive.read("content.xml"))
    tables = {
        table.get(f"{_TABLE}name", ""): table
        for table in document.iterfind(f".//{_OFFICE}spreadsheet/{_TABLE}table")
    }
    for name, table in tables.items():  # calamine fills each sheet's whole rectangle at once
        ends = [(area.rows[-1], area.columns[-1]) for area, _ in _cells(table)]
        check_reach(name, *map(max, zip((0, 0), *ends, strict=True)))
    values = open_by_calamine(data)

    def read(name: str) -> tuple[Sheet, list[Area]]:
        sheet, _ = values.read(name)
        return sheet, _complete(sheet, tables[name])

    return Book(values.sheet_names, read)
