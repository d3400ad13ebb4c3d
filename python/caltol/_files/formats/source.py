"""Opens a file, and picks its reader."""

from __future__ import annotations

import hashlib
import sys
from pathlib import Path

from ..columns.layout import find_table
from ..columns.table import Table
from ..options import MOST_BYTES, FileError, FileOptions, too_large
from .foreign import refuse_foreign
from .text import read_text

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


def _refuse_flags(kind: str, **flags: object) -> None:
    for flag, value in flags.items():
        if value is not None:
            raise FileError(f"--{flag.replace('_', '-')} does not apply to {kind}")


def _parse(data: bytes, options: FileOptions) -> Table:
    for_text = {"delimiter": options.delimiter, "encoding": options.encoding}
    notes: list[str] = []
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:4096]):
        from .parquet import read_parquet

        _refuse_flags("Parquet", **for_text, sheet=options.sheet, header_row=options.header_row)
        return read_parquet(data, options)
    if data.startswith(_WORKBOOK_MARKS):
        from .workbook import read_workbook

        _refuse_flags("a workbook", **for_text)
        return find_table(read_workbook(data, options, notes), options, notes)
    refuse_foreign(data)
    _refuse_flags("a text file", sheet=options.sheet)
    return find_table(read_text(data, options, notes), options, notes)


def read_table(path: str, options: FileOptions) -> Table:
    """Reads text, a workbook or Parquet, whatever its name; "-" is standard input."""
    try:
        data = _read_bytes(path)
    except OSError as error:
        raise FileError(f"the file cannot be read: {error.strerror}") from None
    table = _parse(data, options)
    table.missing_codes = tuple(code for code in options.missing if code is not None)
    if options.digest:
        table.digest = hashlib.sha256(data).hexdigest()
    return table
