"""A file's limits as a table, with their notes numbered."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .._present.document import Table
from .._present.interval_text import limit_digits, limit_text, limits_text
from .._present.share_text import share_text
from .._present.text import digits_apart, digits_for_each, printable
from .limits import FileLimits, Row

Column = tuple[str, list[str]]  # its header and cells
_VALUES_FOR_DIGITS = 3  # of each sample, which show the scale on which a lone limit is read


def _said_of(row: Row) -> tuple[str, ...]:
    notes, reason = row.record["notes"], row.record["reasons"]
    return (*notes, f"No answer: {reason}.") if reason else tuple(notes)


def note_numbers(found: FileLimits) -> dict[str, int]:
    kinds = dict.fromkeys(map(_said_of, found.rows))
    said = dict.fromkeys(note for notes in kinds for note in notes)
    return {note: number for number, note in enumerate(said, 1)}


def _digits(found: FileLimits, rows: Sequence[Row]) -> list[int]:
    if len(found.reading.samples) == 1:
        digits = [limit_digits(found.first)] * len(rows)
    else:
        seen = np.full((len(rows), 2 + _VALUES_FOR_DIGITS), np.nan)
        seen[:, :2] = [row.limits for row in rows]
        for own, row in zip(seen, rows, strict=True):
            values = row.sample.values[:_VALUES_FOR_DIGITS]
            own[2 : 2 + len(values)] = values
        digits = digits_for_each(seen).tolist()
    return [
        digits_apart(row.limits, row.spec, own) if row.spec else own
        for row, own in zip(rows, digits, strict=True)
    ]


def _names(found: FileLimits, rows: Sequence[Row]) -> list[Column]:
    columns = []
    if found.several_columns:
        columns.append(("column", [printable(row.sample.column) for row in rows]))
    for place, key in enumerate(found.reading.keys):
        columns.append((printable(key), [printable(row.sample.labels[place]) for row in rows]))
    if found.side_by_side:
        columns.append(("method", [row.method for row in rows]))
    return columns


def _figures(found: FileLimits, rows: Sequence[Row], with_counts: bool) -> list[Column]:
    request, columns = found.first.request, []
    if with_counts:
        columns.append(("n", [f"{len(row.sample.values):,}" for row in rows]))
    if with_counts and any(fit.request.censoring for fit in found.fits):
        columns.append(("censored", [f"{row.sample.n_censored:,}" for row in rows]))
    if request.in_lots:
        columns.append(("lots", [f"{row.record.get('n_lots') or 0:,}" for row in rows]))
    if not request.is_independent:
        columns.append(("effective n", [f"{row.record.get('effective_n') or '-'}" for row in rows]))
    if with_counts and any(sample.missing for sample in found.reading.samples):
        columns.append(("missing", [f"{row.sample.missing:,}" for row in rows]))
    digits = _digits(found, rows)
    for end in request.ends:
        columns.append((end, list(map(limit_text, [row.record[end] for row in rows], digits))))
    if any("share" in row.record for row in rows):
        shares, asked = (
            (row.record.get("share", math.nan) for row in rows),
            found.first.request.content,
        )
        columns.append(("share", [share_text(share, asked) for share in shares]))
    others = [row.record.get("alternatives") or {} for row in rows]
    for name in dict.fromkeys(name for limits in others for name in limits):
        cells = (
            limits_text(limits[name][0], limits[name][1], own, request) if name in limits else ""
            for limits, own in zip(others, digits, strict=True)
        )
        columns.append((f"if {name}", list(cells)))
    return columns


def _words(
    found: FileLimits, rows: Sequence[Row], numbers: dict[str, int], with_specs: bool
) -> list[Column]:
    """The columns of words, without any column that is empty throughout."""
    columns = [("unit", [printable(row.sample.unit) for row in rows])]
    if with_specs:
        texts = {spec: str(spec or "") for spec in set(found.specs)}
        columns.append(("specification", [texts[row.spec] for row in rows]))
    columns.append(("verdict", [row.verdict or "" for row in rows]))
    if found.side_by_side:
        columns.append(("assumes", [row.record["assumes"] for row in rows]))
    said = list(map(_said_of, rows))
    marks = {
        notes: " ".join(f"[{number}]" for number in sorted(numbers[note] for note in notes))
        for notes in set(said)
    }
    columns.append(("notes", [marks[notes] for notes in said]))
    return [(header, cells) for header, cells in columns if any(cells)]


def limits_table(
    found: FileLimits, rows: Sequence[Row], numbers: dict[str, int], for_page: bool
) -> Table:
    """For a lone sample, the table in text leaves out what the lines around it already say."""
    is_whole = for_page or len(found.reading.samples) > 1
    names, figures = _names(found, rows), _figures(found, rows, with_counts=is_whole)
    header, columns = zip(
        *names, *figures, *_words(found, rows, numbers, with_specs=is_whole), strict=True
    )
    left = [*range(len(names)), *range(len(names) + len(figures), len(header))]
    return Table(header, list(zip(*columns, strict=True)), left)
