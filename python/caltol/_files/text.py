"""A grid from delimited or aligned text."""

from __future__ import annotations

import io
import re
from collections.abc import Callable

import numpy as np

from .delimiter import WIDE_SPACE, find_delimiter
from .encoding import as_utf8
from .grid import HEAD_ROWS, Grid
from .options import FileOptions
from .plain_lines import split_plain
from .splitting import split

_LOOKED_AT = 2**16
_CHUNK = 2**19


def _first_lines(data: bytes, first: int, options: FileOptions) -> list[str]:
    lines = data[:_LOOKED_AT].decode(errors="ignore").split("\n")
    if len(data) > _LOOKED_AT and len(lines) > 1:
        lines.pop()
    del lines[HEAD_ROWS:]
    return [line for number, line in enumerate(lines, first) if not options.skips(number)]


def read_text(data: bytes, options: FileOptions, progress: Callable[[float], None]) -> Grid:
    notes: list[str] = []
    data = as_utf8(data, options.encoding, notes)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data.endswith(b"\n"):
        data += b"\n"
    declared = re.match(rb'"?sep=([\t -~])"?\n', data, re.I)
    first = 2 if declared else 1
    data = data[declared.end() :] if declared else data
    start = _first_lines(data, first, options)
    delimiter: str = options.delimiter or (declared[1].decode() if declared else "")
    if not delimiter and (delimiter := find_delimiter(start, options)).startswith(" "):
        notes.append("Spaces were taken to separate the columns; --delimiter overrides.")
    grid = Grid(options, delimiter)
    grid.notes = notes
    grid.quoted_first = 2 * sum(line.lstrip().startswith('"') for line in start[1:]) >= len(start)
    if delimiter == WIDE_SPACE:
        data, delimiter = re.sub(rb"  +", b"\t", re.sub(rb"(?m)^ +", b"", data)), "\t"
    _fill(grid, data, delimiter, first, progress)
    return grid


def _fill(
    grid: Grid, data: bytes, delimiter: str, line: int, progress: Callable[[float], None]
) -> None:
    source = io.BytesIO(data)
    lines = map(bytes.decode, source)
    while (start := source.tell()) < len(data):
        progress(start / len(data))
        stop = data.find(b"\n", start + _CHUNK) + 1 or len(data)
        has_head = len(grid.head) == HEAD_ROWS
        if has_head and (plain := split_plain(data[start:stop], delimiter)):
            grid.add_columns(np.arange(line, line + len(plain.widths), dtype=np.int32), *plain)
            line += len(plain.widths)
            source.seek(stop)
            continue
        while source.tell() < stop and (has_head or len(grid.head) < HEAD_ROWS):
            numbers, rows, line = split(lines, delimiter, line, HEAD_ROWS)
            grid.add_rows(numbers, rows)
