"""A grid from delimited or aligned text."""

from __future__ import annotations

import dataclasses
import re

from ..._present.hints import mention
from ..columns.grid import Grid
from ..columns.layout import HEAD_ROWS
from ..options import FileOptions
from .delimiter import WIDE_SPACE, find_delimiter
from .encoding import as_utf8
from .quotes import check_quotes
from .splitting import split

_LOOKED_AT = 2**16  # bytes


def _first_lines(data: bytes, first: int, options: FileOptions) -> list[str]:
    lines = data[:_LOOKED_AT].decode(errors="ignore").split("\n")
    if len(data) > _LOOKED_AT and len(lines) > 1:
        lines.pop()
    del lines[HEAD_ROWS:]
    return [line for number, line in enumerate(lines, first) if not options.skips(number)]


def read_text(data: bytes, options: FileOptions, notes: list[str]) -> Grid:
    data = as_utf8(data, options.encoding, notes)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
        data = data.replace(b"\r", b"\n")
    if not data.endswith(b"\n"):
        data += b"\n"
    delimiter, first_line = options.delimiter, 1
    if declared := re.match(rb'"?sep=([\t -~])"?\n', data, re.I):  # as Excel reads it
        data, first_line = data[declared.end() :], 2
        delimiter = delimiter or declared[1].decode()
    start = _first_lines(data, first_line, options)
    if delimiter is None:
        delimiter = find_delimiter(start, options)
        if delimiter.startswith(" "):
            override = mention("; {} overrides", "--delimiter", ",")
            notes.append(f"Spaces were taken to separate the columns{override}.")
    between = delimiter
    if delimiter == WIDE_SPACE:
        data, between = re.sub(rb"  +", b"\t", re.sub(rb"(?m)^ +", b"", data)), "\t"
    grid = split(data, between, first_line)
    if b'"' in data:
        check_quotes(data, between, grid, first_line)
    quoted_first = 2 * sum(line.lstrip().startswith('"') for line in start[1:]) >= len(start)
    return dataclasses.replace(grid, delimiter=delimiter, quoted_first=quoted_first)
