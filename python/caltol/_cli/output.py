"""Exit statuses, messages, JSON and CSV."""

from __future__ import annotations

import csv
import json
import sys
from collections.abc import Iterable
from typing import Any

from .._files.samples import Reading
from .._present.text import plural

DONE, OUTSIDE, FAILED = 0, 1, 2


def say(kind: str, text: str) -> None:
    print(f"caltol: {kind}: {text}", file=sys.stderr)


def missing_text(reading: Reading) -> str:
    missing = sum(sample.missing for sample in reading.samples)
    return f"{plural(missing, 'empty or NA cell')} left out as missing" if missing else ""


def tell_of(reading: Reading) -> None:
    """What the text output would say of the file, for a reader of JSON or CSV."""
    for note in reading.notes:
        say("warning" if note.startswith("Warning: ") else "note", note.removeprefix("Warning: "))
    if missing := missing_text(reading):
        say("note", f"{missing}.")


def _csv_cell(value: Any) -> Any:
    """A spreadsheet runs text that starts like a formula; a leading apostrophe keeps it text."""
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, list):
        value = " ".join("none" if item is None else str(item) for item in value)
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def print_records(records: Iterable[dict[str, Any]], form: str) -> None:
    if form == "json":  # a field to a line; json's own indenting is ten times slower
        encode = json.JSONEncoder(allow_nan=False, separators=(",\n    ", ": ")).encode
        for index, record in enumerate(records):
            sys.stdout.write(f"{',' if index else '['}\n  {{\n    {encode(record)[1:-1]}\n  }}")
        print("\n]")
        return
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for index, record in enumerate(records):
        if not index:
            writer.writerow(record)
        writer.writerow(map(_csv_cell, record.values()))
