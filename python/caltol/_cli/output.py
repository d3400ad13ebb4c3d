"""Exit statuses, messages, JSON and CSV."""

from __future__ import annotations

import csv
import io
import json
import sys
from collections.abc import Iterable
from typing import Any

from .._files.options import listed
from .._files.samples.sample import Reading
from .._present.text import plural, printable

DONE, OUTSIDE, FAILED = 0, 1, 2
_MOST_PROBLEMS = 10  # that are repeated on standard error


def say(kind: str, text: str) -> None:
    print(f"caltol: {kind}: {text}", file=sys.stderr)


def missing_text(reading: Reading) -> str:
    missing = sum(sample.missing for sample in reading.samples)
    return f"{plural(missing, 'empty or NA cell')} left out as missing" if missing else ""


def roles_text(reading: Reading) -> str:
    """What each column was used for. Nothing needs saying of a file's only column."""
    roles = reading.roles()
    if len(roles) == 1:
        return ""
    by_role: dict[str, list[str]] = {}
    for column, role in roles.items():
        by_role.setdefault(role, []).append(column)
    unused = by_role.pop("unused", None)
    used = "; ".join(f"{listed(columns)} as {role}" for role, columns in by_role.items())
    return (
        f"Columns used: {used}. Not used: {listed(unused)}." if unused else f"Columns used: {used}."
    )


def tell_problems(reading: Reading) -> None:
    bad = [sample for sample in reading.samples if sample.problem]
    for sample in bad[:_MOST_PROBLEMS]:
        say("error", f"{printable(sample.name)}: {sample.problem}")


def tell_of(reading: Reading) -> None:
    """What the text output would say of the file, for a reader of JSON or CSV."""
    if roles := roles_text(reading):
        say("note", roles)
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
    for index, record in enumerate(records):
        if not index:
            writer.writerow(record)
        writer.writerow(map(_csv_cell, record.values()))
