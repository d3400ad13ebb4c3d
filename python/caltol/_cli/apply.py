"""caltol apply."""

from __future__ import annotations

import argparse
import hashlib
import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import load
from .._core import Verdict
from .._files.samples.sample import Reading, Sample
from .._inputs.times import DATES
from .._present.applied_text import (
    VERDICTS,
    AppliedFacts,
    applied_document,
    applied_notes,
    applied_verdict,
    no_limits_notes,
)
from .._present.band_text import x_text
from .._present.document import Document, Section, Table
from .._present.records import FORMAT_VERSION, Record, plain
from .._present.run_charts import charts_drawing
from .._present.text import digits_apart, digits_for, figure, plural, printable
from .answer import MOST_PROBLEMS, conclude
from .judged_rows import JudgedRows, judge_rows
from .new_rows import read_new_rows, saved_columns
from .output import Message

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LISTED, _MOST_LISTED_ON_A_PAGE = 200, 5000  # rows
_FIELDS = "format_version row column group keys x value unit censoring lower upper verdict reason"
_LISTS = {Verdict.outside: "Outside the limits:", Verdict.unknown: "Unknown:"}

Place = tuple[JudgedRows, int]  # a row among those of one sample


def _censoring(sample: Sample, place: int) -> str | None:
    if sample.censored is None or not sample.censored[place]:
        return None
    return "right" if sample.above_bound is not None and sample.above_bound[place] else "left"


def _x_of(covariate: Sample, place: int) -> Any:
    x = covariate.values.item(place)
    return x_text(x, DATES) if covariate.kind == DATES and x == x else plain(x)


def _by_column(samples: list[Sample], entries: list[Any]) -> Any:
    """One column's entry as it is, and several by name."""
    if len(samples) <= 1:
        return entries[0] if entries else None
    return {sample.column: entry for sample, entry in zip(samples, entries, strict=True)}


def _limits_at(part: JudgedRows, place: int) -> list[tuple[float, float]]:
    """For each of the row's values."""
    if len(part.samples) > 1:
        return list(zip(part.lower.tolist(), part.upper.tolist(), strict=True))
    return [(part.lower.item(place), part.upper.item(place))]


def _shared_fields(keys: list[str], part: JudgedRows) -> Record:
    """The record of a sample's rows, with None for the fields in which those differ."""
    samples, first = part.samples, part.samples[0]
    record = dict.fromkeys(_FIELDS.split()) | {
        "format_version": FORMAT_VERSION,
        "column": first.column if len(samples) == 1 else None,
        "group": first.group,
        "keys": dict(zip(keys, first.labels, strict=True)),
        "unit": _by_column(samples, [own.unit or None for own in samples]),
    }
    if len(samples) > 1:
        record["lower"] = _by_column(samples, plain(part.lower))
        record["upper"] = _by_column(samples, plain(part.upper))
    return record


def _record(shared: Record, part: JudgedRows, place: int) -> Record:
    record, first = shared.copy(), part.samples[0]
    record["row"], record["verdict"] = part.rows.item(place), VERDICTS[part.verdicts.item(place)]
    if len(part.samples) > 1:
        values = [plain(own.values.item(place)) for own in part.samples]
        record["value"] = _by_column(part.samples, values)
    else:
        for name, figures in (
            ("value", first.values),
            ("lower", part.lower),
            ("upper", part.upper),
        ):
            record[name] = own if math.isfinite(own := figures.item(place)) else None
        record["censoring"] = _censoring(first, place)
    if part.covariates:
        record["x"] = _by_column(part.covariates, [_x_of(own, place) for own in part.covariates])
    if record["verdict"] == VERDICTS[Verdict.missing] and (problem := part.bad_row(place)):
        record["verdict"], record["reason"] = "bad row", problem
    return record


def _value_text(sample: Sample, place: int) -> str:
    sign = {"left": "<", "right": ">", None: ""}[_censoring(sample, place)]
    return f"{sign}{sample.values[place]:.15g}"


def _cells(part: JudgedRows, place: int, ends: tuple[str, ...]) -> dict[str, str]:
    """What a list of rows says of one, after its keys. A region's names the columns at fault."""
    pairs = list(zip(part.samples, _limits_at(part, place), strict=True))
    if len(pairs) > 1:
        faults = [
            f"{printable(own.column)} is {'missing' if value != value else _value_text(own, place)}"
            for own, (lower, upper) in pairs
            if not lower <= (value := own.values[place]) <= upper
        ]
        return {"cause": "; ".join(faults) or "its values lie too far out together"}
    sample, limits = pairs[0]
    value = sample.values[place]
    digits = digits_apart(limits, (value, value), digits_for([*limits, value]))
    by_end = dict(zip(("lower", "upper"), limits, strict=True))
    return {
        **{printable(own.column): x_text(own.values[place], own.kind) for own in part.covariates},
        "value": _value_text(sample, place),
        **{end: figure(by_end[end], digits) for end in ends},
    }


class AppliedToFile(NamedTuple):
    """The `Answer` of this command."""

    reading: Reading
    parts: list[JudgedRows]
    facts: AppliedFacts

    @property
    def is_outside(self) -> bool:
        return self.facts.counts[Verdict.outside] > 0

    def _in_file_order(
        self, verdict: int | None = None, most: int | None = None
    ) -> Iterator[Place]:
        """Every row, or the first that have this verdict."""
        places = [
            np.arange(len(part.rows))
            if verdict is None
            else np.flatnonzero(part.verdicts == verdict)
            for part in self.parts
        ]
        rows = np.concatenate(
            [part.rows[own] for part, own in zip(self.parts, places, strict=True)]
        )
        order = np.argsort(rows, kind="stable")[:most]
        owners = np.repeat(np.arange(len(places)), list(map(len, places)))[order]
        for owner, place in zip(
            owners.tolist(), np.concatenate(places)[order].tolist(), strict=True
        ):
            yield self.parts[owner], place

    def _list(self, verdict: int, most: int) -> Section:
        has_columns = len({part.samples[0].column for part in self.parts}) > 1
        keys, rows, cells = list(map(printable, self.reading.keys)), [], {}
        for part, place in self._in_file_order(verdict, most):
            sample = part.samples[0]
            names = [*([sample.column] if has_columns else []), *sample.labels]
            cells = _cells(part, place, self.facts.limits.request.ends)
            rows.append([str(part.rows[place]), *map(printable, names), *cells.values()])
        header = ["row", *(["column"] if has_columns else []), *keys, *cells]
        left = [
            *range(1, len(header) - len(cells)),
            *([len(header) - 1] if "cause" in cells else []),
        ]
        more = self.facts.counts[verdict] - len(rows)
        rest = [f"... and {more:,} more; --format csv has them all."] if more else []
        return Section(_LISTS[verdict], table=Table(header, rows, left), claims=rest)

    def document(self, for_page: bool) -> Document:
        most = _MOST_LISTED_ON_A_PAGE if for_page else _MOST_LISTED
        document = applied_document(self.facts, _MOST_LISTED_ON_A_PAGE if for_page else sys.maxsize)
        document.closing = [self._list(code, most) for code in _LISTS if self.facts.counts[code]]
        if problems := self._problems():
            document.closing.append(Section("Bad rows:", claims=problems[:most]))
        return document

    def records(self) -> Iterator[Record]:
        shared = {id(part): _shared_fields(self.reading.keys, part) for part in self.parts}
        return (_record(shared[id(part)], part, place) for part, place in self._in_file_order())

    def asides(self) -> list[Message]:
        failures = self.failures()
        notes = [note for note in applied_notes(self.facts) if note not in failures]
        return [
            *(("note", line) for line in (*applied_verdict(self.facts).lines, *notes)),
            *(("note on the limits", note) for note in self.facts.limits.notes),
        ]

    def _problems(self) -> list[str]:
        by_row = {
            (part.rows[place], part.bad_row(place))
            for part in self.parts
            for place in part.bad_places
        }
        return [problem for _, problem in sorted(by_row)]

    def failures(self) -> list[str]:
        counts, problems = self.facts.counts, self._problems()
        failures = [*problems[:MOST_PROBLEMS], *no_limits_notes(self.facts)]
        if counts[Verdict.no_limits] and not no_limits_notes(self.facts):
            failures.append(f"there are no limits for {plural(counts[Verdict.no_limits], 'value')}")
        if not failures and sum(counts.values()) == counts[Verdict.missing]:
            failures.append("the file has no value to judge")
        return failures

    def draw(self) -> Figure:
        return charts_drawing(self.facts.charts).alone()


def _read_with(saved: bytes) -> Record:
    """The flags that --save kept. Limits from elsewhere have none."""
    record = json.loads(saved)
    return dict(record.get("read_with") or {}) if isinstance(record, dict) else {}


def run(arguments: argparse.Namespace) -> int:
    try:
        limits, data = load(arguments.limits), Path(arguments.limits).read_bytes()
    except OSError as error:
        raise ValueError(f"{arguments.limits}: the file cannot be read: {error.strerror}") from None
    saved = saved_columns(limits)
    new = read_new_rows(arguments, saved, _read_with(data))
    new.reading.digests[arguments.limits] = hashlib.sha256(data).hexdigest()
    return conclude(arguments, AppliedToFile(new.reading, *judge_rows(limits, saved, new)))
