"""Rows from delimited text."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterator

from .cells import Cell, FileError, is_entry, is_number
from .sheet import FileOptions, Sheet, tidy

_NO_DELIMITER = "\x1f"
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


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
    if (
        0 < len(wide) <= 3
        and wide[-1] == len(wide) - 1 < len(split) - 2
        and not is_entry(split[len(wide)][1][0])
    ):
        return False  # only a title has commas, and a header without one follows it
    first = next(
        (index for index, (_, cells) in enumerate(split) if any(map(is_entry, cells))), len(split)
    )
    body = [lines[split[index][0] - 1] for index in wide if index >= first]
    if not body:
        return bool(wide) and first == len(split)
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


def read_text(data: bytes, options: FileOptions) -> Sheet:
    if options.sheet is not None:
        raise FileError("--sheet is for workbooks, and this file is text")
    notes: list[str] = []
    text = _decode(data, options.encoding, notes)
    declared = re.match(r'"?sep=(.)"?(\r\n?|\n)', text, re.I)
    if declared:
        text = text[declared.end() :]
    delimiter = options.delimiter or (declared[1] if declared else _find_delimiter(text, options))
    return Sheet(list(tidy(_split(text, delimiter, 2 if declared else 1))), delimiter, notes)
