"""Rows from a workbook."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from typing import Any
from xml.etree import ElementTree

from .._base.optional import require
from .cells import Cell, FileError, Row, is_number
from .sheet import MOST_BYTES, FileOptions, Sheet, tidy, too_large

_MOST_CELLS = 50_000_000
_UNREADABLE = (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, KeyError, RuntimeError)


def _column_number(letters: bytes) -> int:
    return int(sum(26**place * (letter - 64) for place, letter in enumerate(letters[::-1])))


def _sheet_sources(data: bytes) -> dict[str, bytes]:
    """Each sheet's XML, for an xlsx file. It is compressed, so its real size is checked first."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (size := sum(member.file_size for member in archive.infolist())) > MOST_BYTES:
            raise too_large(f"unpacks to {size / 2**20:,.0f} MiB")
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        sources = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(
            ".//{*}sheet"
        ):
            for key, link in sheet.attrib.items():
                if key.endswith("}id") and link:
                    path = "xl/" + targets[link].removeprefix("/xl/")
                    sources[sheet.attrib["name"]] = archive.read(path)
        return sources


def _check_extent(name: str, source: bytes) -> None:
    """The reader fills the whole rectangle, so one stray cell in a far corner is a huge sheet."""
    corner = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', source[:4096])
    if corner and _column_number(corner[1]) * int(corner[2]) > _MOST_CELLS:
        raise FileError(
            f"sheet {name!r} reaches to cell {(corner[1] + corner[2]).decode()}, and the limit is "
            f"{_MOST_CELLS:,} cells; clear the cells outside the data"
        )


def _restore_errors(cells: list[list[Cell]], source: bytes) -> None:
    """The reader gives #DIV/0! and its like as empty cells, which would be left out."""
    pattern = rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^<]*</f>)?<v>([^<]*)'
    for letters, number, text in re.findall(pattern, source) if b't="e"' in source else []:
        cells += [[] for _ in range(int(number) - len(cells))]
        row, column = cells[int(number) - 1], _column_number(letters)
        row += [""] * (column - len(row))
        row[column - 1] = text.decode()


def _cell(value: Any) -> Cell:
    return float(value) if type(value) in (int, float) else str(value).strip()


def _named_sheet(names: list[str], wanted: str) -> str:
    key = wanted.strip().casefold()
    matches = [name for name in names if name.strip().casefold() == key]
    matches += [name for number, name in enumerate(names, 1) if str(number) == key]
    if not matches:
        raise FileError(f"--sheet must be one of {', '.join(map(repr, names))}; got {wanted!r}")
    return matches[0]


def read_workbook(data: bytes, options: FileOptions) -> Sheet:
    if options.delimiter or options.encoding:
        raise FileError("--delimiter and --encoding are for text files, and this is a workbook")
    calamine = require("python_calamine", "excel", "reading a workbook")
    unreadable: tuple[type[Exception], ...] = (calamine.CalamineError, *_UNREADABLE)
    sheets: dict[str, list[Row]] = {}
    try:
        sources = _sheet_sources(data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        for name in names if options.sheet is None else [_named_sheet(names, options.sheet)]:
            _check_extent(name, sources.get(name, b""))
            values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            cells = [[_cell(value) for value in row] for row in values]
            _restore_errors(cells, sources.get(name, b""))
            if any(is_number(cell) for row in cells for cell in row):
                sheets[name] = list(tidy(enumerate(cells, 1)))
    except unreadable as error:
        raise FileError(f"the file is not a readable workbook: {error}") from None
    if len(sheets) > 1:
        listed = ", ".join(map(repr, sheets))
        raise FileError(f"several sheets hold numbers ({listed}); choose one with --sheet")
    return Sheet(next(iter(sheets.values()), []), None, [])
