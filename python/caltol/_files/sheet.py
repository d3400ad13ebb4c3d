"""From a file's bytes to rows of cells."""

from __future__ import annotations

import codecs
import csv
import io
import itertools
import re
import sys
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from .._optional import require
from .cells import Cell, FileError, Row, is_entry, is_number

MOST_BYTES = 256 * 2**20
_MOST_CELLS = 50_000_000
_NO_DELIMITER = "\x1f"
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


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


def _too_large(size: str) -> FileError:
    return FileError(
        f"the file {size}, and the limit is {MOST_BYTES // 2**20} MiB; for more, load the values "
        "in Python and call caltol.tolerance_interval"
    )


def _read_bytes(path: str) -> bytes:
    if path == "-":
        data = sys.stdin.buffer.read(MOST_BYTES + 1)
    else:
        if (size := Path(path).stat().st_size) > MOST_BYTES:
            raise _too_large(f"has {size / 2**20:,.0f} MiB")
        with Path(path).open("rb") as file:
            data = file.read(size + 1)
            data += file.read(MOST_BYTES + 1 - len(data)) if len(data) > size else b""
    if len(data) > MOST_BYTES:
        raise _too_large("is too large")
    return data


def _decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = encoding or next(marked, None)
    start = data[:4096]
    if not encoding and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise FileError(f"--encoding names no known encoding: {encoding!r}") from None
    except UnicodeError:
        if encoding:
            raise FileError(f"the file is not valid {encoding}; name its --encoding") from None
        text = data.decode("cp1252", errors="replace")
        notes.append("The file is not UTF-8, and was read as Windows-1252; --encoding overrides.")
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]", text):
        raise FileError(
            "the file is neither text nor a workbook; if it is text, name its --encoding"
        )
    return text


def _tidy(numbered: Iterable[tuple[int, list[Cell]]]) -> Iterator[Row]:
    for number, cells in numbered:
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield Row(number, cells)


def _split(text: str, delimiter: str, first_line: int = 1) -> Iterator[tuple[int, list[Cell]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            # An open quote swallows the following rows, whose values would be lost.
            if first_line + reader.line_num > line + 1 and any(
                is_number(part.strip())
                for cell in cells
                for rest in cell.split("\n")[1:]
                for part in rest.split(delimiter)
            ):
                raise FileError(f"row {line} opens a quote that runs on over the next rows")
            yield line, [cell.strip() for cell in cells]
            line = first_line + reader.line_num
    except csv.Error as error:
        raise FileError(f"row {line} cannot be split into cells: {error}") from None


def _commas_separate(text: str, options: FileOptions) -> bool:
    """Tells columns from one column of numbers such as 9,5 or 1,234."""
    lines = [line for line in map(str.strip, text.splitlines()) if line]
    split = list(_split("\n".join(lines), ","))
    wide = [index for index, (_, cells) in enumerate(split) if len(cells) > 1]
    first = next(
        (index for index, (_, cells) in enumerate(split) if any(map(is_entry, cells))), len(split)
    )
    body = [lines[split[index][0] - 1] for index in wide if index >= first]
    if not body:
        return False
    if first - 1 in wide or not all(is_number(line) and not line.endswith(",") for line in body):
        return first - 1 in wide or first == 0 or 2 * sum(map(is_number, body)) < len(body)
    if first > 0 or options.decimal or len(body) < len(split):
        return False
    if options.columns or options.by:
        return True
    raise FileError(
        f"{body[0]!r} is ambiguous: its comma may be a decimal mark (--decimal ,), a thousands "
        "separator (--decimal .) or a column separator (--delimiter ,)"
    )


def _find_delimiter(text: str, options: FileOptions) -> str:
    start = text[: 2**16]
    start = (
        start if len(start) == len(text) else start[: max(start.rfind("\n"), start.rfind("\r"), 1)]
    )
    lines = [line for line in re.sub(r'"[^"]*"', "_", start).splitlines() if line.strip()]
    with_digits = [line for line in lines if re.search(r"\d", line)] or lines
    for delimiter in ";|\t":
        if 2 * sum(delimiter in line for line in with_digits) > len(with_digits):
            return delimiter
    return "," if _commas_separate(start, options) else _NO_DELIMITER


def _read_text(data: bytes, options: FileOptions) -> Sheet:
    if options.sheet is not None:
        raise FileError("--sheet is for workbooks, and this file is text")
    notes: list[str] = []
    text = _decode(data, options.encoding, notes)
    declared = re.match(r'"?sep=(.)"?(\r\n?|\n)', text, re.I)
    if declared:
        text = text[declared.end() :]
    delimiter = options.delimiter or (declared[1] if declared else _find_delimiter(text, options))
    return Sheet(list(_tidy(_split(text, delimiter, 2 if declared else 1))), delimiter, notes)


def _check_unpacked_size(data: bytes) -> None:
    """A workbook is compressed, and one stray cell in a far corner makes a huge sheet."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (size := sum(member.file_size for member in archive.infolist())) > MOST_BYTES:
            raise _too_large(f"unpacks to {size / 2**20:,.0f} MiB")
        for name in archive.namelist():
            with archive.open(name) as member:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', member.read(4096))
            if corner:
                columns = sum(
                    26**place * (letter - 64) for place, letter in enumerate(corner[1][::-1])
                )
                if columns * int(corner[2]) > _MOST_CELLS:
                    raise FileError(
                        f"a sheet reaches to cell {(corner[1] + corner[2]).decode()}, and the limit "
                        f"is {_MOST_CELLS:,} cells; clear the cells outside the data"
                    )


def _workbook_cell(value: Any) -> Cell:
    return float(value) if type(value) in (int, float) else str(value).strip()


def _read_workbook(data: bytes, options: FileOptions) -> Sheet:
    if options.delimiter or options.encoding:
        raise FileError("--delimiter and --encoding are for text files, and this is a workbook")
    calamine = require("python_calamine", "excel", "reading a workbook")
    try:
        _check_unpacked_size(data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        if options.sheet is not None:
            wanted = options.sheet.strip().casefold()
            matches = [name for name in names if name.strip().casefold() == wanted]
            matches += [name for number, name in enumerate(names, 1) if str(number) == wanted]
            if not matches:
                raise FileError(
                    f"--sheet must be one of {', '.join(map(repr, names))}; got {options.sheet!r}"
                )
            names = matches[:1]
        sheets = {}
        for name in names:
            values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            rows = list(
                _tidy(zip(itertools.count(1), ([*map(_workbook_cell, row)] for row in values)))
            )
            if any(is_number(cell) for row in rows for cell in row.cells):
                sheets[name] = rows
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise FileError(f"the file is not a readable workbook: {error}") from None
    if len(sheets) > 1:
        raise FileError(
            f"several sheets hold numbers ({', '.join(map(repr, sheets))}); choose one with --sheet"
        )
    return Sheet(next(iter(sheets.values()), []), None, [])


def read_sheet(path: str, options: FileOptions) -> Sheet:
    """Reads a text file or a workbook, whatever its name; "-" is standard input."""
    try:
        data = _read_bytes(path)
    except OSError as error:
        raise FileError(f"the file cannot be read: {error.strerror}") from None
    return (_read_workbook if data.startswith(_WORKBOOK_MARKS) else _read_text)(data, options)
