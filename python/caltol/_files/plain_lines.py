"""The cells of lines that need no parser, found without making an object of each.

A line is plain if it has no quote but a pair around a whole cell. Python's csv module reads all
others, and would read these in the same way.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .grid import BETWEEN

_QUOTE, _NEWLINE, _SPACE = b'"\n '
_MOST_CELLS = 2**22


class Columns(NamedTuple):
    texts: list[str]  # each column's cells, joined
    widths: NDArray[Any]  # of each row, without its trailing empty cells


def _trim(data: NDArray[Any], starts: NDArray[Any], stops: NDArray[Any]) -> None:
    for edge, offset, step in ((starts, 0, 1), (stops, -1, -1)):
        open_ = np.flatnonzero((data[edge + offset] == _SPACE) & (starts < stops))
        while len(open_):
            edge[open_] += step
            open_ = open_[(data[edge[open_] + offset] == _SPACE) & (starts[open_] < stops[open_])]


def _joined(lines: bytes, starts: NDArray[Any], sizes: NDArray[Any]) -> str:
    text = _core.join_cells(lines, starts, sizes)
    if not text.isascii() or any(space in text for space in "\t\v\f"):
        return BETWEEN.join(map(str.strip, text.split(BETWEEN)))
    return text


def split_plain(lines: bytes, delimiter: str) -> Columns | None:
    """`lines` ends with a line feed. None unless all are plain."""
    if not delimiter.isascii() or delimiter == " " or len(lines) > _MOST_CELLS:
        return None
    data = np.frombuffer(lines, np.uint8)
    ends_cell = (data == _NEWLINE) | (data == ord(delimiter))
    if quotes := lines.count(b'"'):
        inside = np.logical_xor.accumulate(data == _QUOTE)
        if (inside & (data == _NEWLINE)).any():
            return None
        ends_cell &= ~inside
    stops = np.flatnonzero(ends_cell).astype(np.int32)
    starts = np.concatenate([np.zeros(1, np.int32), stops[:-1] + 1])
    lasts = np.flatnonzero(data[stops] == _NEWLINE)
    spaced = b" " in lines
    if spaced:
        _trim(data, starts, stops)
    if quotes:
        quoted = (data[starts] == _QUOTE) & (data[stops - 1] == _QUOTE) & (stops - starts > 1)
        if 2 * quoted.sum() != quotes:
            return None
        starts += quoted
        stops -= quoted
        if spaced:
            _trim(data, starts, stops)
    counts = np.diff(lasts, prepend=-1)
    if counts.max() * len(counts) > _MOST_CELLS:
        return None
    texts, widths, all_sizes = [], np.zeros(len(counts), np.int32), stops - starts
    for column in range(counts.max()):
        cells = np.minimum(lasts - counts + 1 + column, lasts)
        sizes = np.where(column < counts, all_sizes[cells], 0).astype(np.int32)
        texts.append(text := _joined(lines, starts[cells], sizes))
        is_exact = len(text) == sizes.sum() + len(sizes) - 1  # else more was stripped
        filled = sizes > 0 if is_exact else np.fromiter(map(bool, text.split(BETWEEN)), bool)
        widths[filled] = column + 1
    return Columns(texts, widths)
