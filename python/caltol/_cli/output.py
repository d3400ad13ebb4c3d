"""Exit statuses, messages, JSON and CSV."""

from __future__ import annotations

import csv
import io
import json
import sys
from collections.abc import Iterable
from typing import Any

from .._present.records import Record

DONE, OUTSIDE, FAILED = 0, 1, 2

Message = tuple[str, str]  # its kind and text, for standard error


def say(kind: str, text: str) -> None:
    print(f"caltol: {kind}: {text}", file=sys.stderr)


_as_json = json.JSONEncoder(ensure_ascii=False).encode
_AS_THEY_ARE = frozenset({int, float, bool, type(None)})


def _csv_cell(value: Any) -> Any:
    """A spreadsheet runs text that starts like a formula; a leading apostrophe keeps it text."""
    if isinstance(value, dict):
        return _as_json(value)
    if isinstance(value, list):
        value = " ".join("none" if item is None else str(item) for item in value)
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def print_records(records: Iterable[Record], form: str) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    if form == "json":  # a field to a line; json's own indenting is ten times slower
        encode = json.JSONEncoder(
            ensure_ascii=False, allow_nan=False, separators=(",\n    ", ": ")
        ).encode
        for index, record in enumerate(records):
            sys.stdout.write(f"{',' if index else '['}\n  {{\n    {encode(record)[1:-1]}\n  }}")
        print("\n]")
        return
    writer = csv.writer(sys.stdout, lineterminator="\n")
    last: Record = {}
    cells: Record = {}
    for record in records:
        if not last:
            writer.writerow(record)
            cells = dict.fromkeys(record)
        for name, own in record.items():
            if own is not last.get(name):  # what the records share is encoded once
                cells[name] = own if type(own) in _AS_THEY_ARE else _csv_cell(own)
        writer.writerow(cells.values())
        last = record
