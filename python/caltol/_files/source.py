"""Opens a file, and picks its reader."""

from __future__ import annotations

import sys
from pathlib import Path

from .cells import FileError
from .sheet import MOST_BYTES, FileOptions, Sheet, too_large
from .text import read_text
from .workbook import read_workbook

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def _read_bytes(path: str) -> bytes:
    if path == "-":
        data = sys.stdin.buffer.read(MOST_BYTES + 1)
    else:
        if (size := Path(path).stat().st_size) > MOST_BYTES:
            raise too_large(f"has {size / 2**20:,.0f} MiB")
        with Path(path).open("rb") as file:
            data = file.read(size + 1)
            data += file.read(MOST_BYTES + 1 - len(data)) if len(data) > size else b""
    if len(data) > MOST_BYTES:
        raise too_large("is too large")
    return data


def read_sheet(path: str, options: FileOptions) -> Sheet:
    """Reads a text file or a workbook, whatever its name; "-" is standard input."""
    try:
        data = _read_bytes(path)
    except OSError as error:
        raise FileError(f"the file cannot be read: {error.strerror}") from None
    return (read_workbook if data.startswith(_WORKBOOK_MARKS) else read_text)(data, options)
