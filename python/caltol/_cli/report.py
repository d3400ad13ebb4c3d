"""Findings as text."""

from __future__ import annotations

import math
from collections import Counter

from .._base import codes
from .._files.samples.sample import Reading
from .._files.specs import Spec
from .._present.notes import all_notes
from .._present.report import (
    basis,
    heading,
    limit_digits,
    limits_text,
    skipped_notes,
    statement,
    summary,
    terms,
)
from .._present.text import digits_apart, digits_for, figure, paragraph, plural, printable, table
from .findings import OPEN, Finding, Findings
from .output import missing_text, roles_text

_MOST_NAMED = 8
OPEN_SIDE = (
    "With --side {side} the other side is open, so it cannot meet that bound. Give the bound as "
    "'none', or fit two sides."
)
NO_VERDICT = "No specification was given, so there is no verdict."
_SEPARATE = (
    "The columns' claims are separate: units that meet all their limits at once may be a smaller "
    "share. For that claim, use caltol region."
)


def spec_text(spec: Spec) -> str:
    low, high = (f"{bound:.15g}" for bound in spec)
    if math.isinf(spec[0]):
        return f"at most {high}"
    return f"at least {low}" if math.isinf(spec[1]) else f"{low} to {high}"


def bounds_open_side(spec: Spec, side: str, support: tuple[float, float]) -> bool:
    """Whether the specification has a bound, inside the support, where a limit leaves it open."""
    return (side == "upper" and spec[0] > support[0]) or (side == "lower" and spec[1] < support[1])


def digits_of(findings: Findings, row: Finding) -> int:
    if len(findings.reading.samples) == 1:
        digits = limit_digits(findings.first)
    else:
        digits = digits_for([row.lower, row.upper, *row.sample.values[:3].tolist()])
    return digits_apart((row.lower, row.upper), row.spec, digits) if row.spec else digits


def _said_of(row: Finding) -> tuple[str, ...]:
    return (*row.remarks.notes, f"No answer: {row.reason}.") if row.reason else row.remarks.notes


def note_numbers(findings: Findings) -> dict[str, int]:
    kinds = dict.fromkeys(map(_said_of, findings.rows))
    said = dict.fromkeys(note for notes in kinds for note in notes)
    return {note: number for number, note in enumerate(said, 1)}


def cells(
    findings: Findings,
    rows: list[Finding],
    numbers: dict[str, int],
    side_by_side: bool,
    whole: bool = False,
) -> tuple[list[str], list[tuple[str, ...]], list[int]]:
    """A table's header, rows and columns of text. A column that is empty throughout is left out,
    and so, unless it is `whole`, is what the lines above say of a lone sample."""
    reading, side = findings.reading, findings.first.request.side
    several = whole or len(reading.samples) > 1
    samples = [row.sample for row in rows]
    digits = [digits_of(findings, row) for row in rows]
    marks = {
        said: " ".join(f"[{number}]" for number in sorted(numbers[note] for note in said))
        for said in set(map(_said_of, rows))
    }

    def limits(end: str) -> list[str]:
        found = zip((getattr(row, end) for row in rows), digits, strict=True)
        return ["unknown" if math.isinf(limit) else figure(limit, own) for limit, own in found]

    names = [("column", [printable(one.column) for one in samples])] * findings.several_columns
    for place, key in enumerate(reading.keys):
        names.append((printable(key), [printable(one.labels[place]) for one in samples]))
    names += [("method", [row.method for row in rows])] * side_by_side
    figures = [("n", [f"{len(one.values):,}" for one in samples])] * several
    if several and any(facts.request.censoring for facts in findings.every_fit()):
        figures.append(("censored", [f"{one.n_censored:,}" for one in samples]))
    if findings.first.request.in_lots:
        figures.append(("lots", [f"{row.n_lots or 0:,}" for row in rows]))
        figures.append(("effective n", [f"{row.effective_n or '-'}" for row in rows]))
    if several and any(one.missing for one in reading.samples):
        figures.append(("missing", [f"{one.missing:,}" for one in samples]))
    figures += [(end, limits(end)) for end in ("lower", "upper") if side in (end, "two-sided")]
    specs = {spec: spec_text(spec) if spec and several else "" for spec in set(findings.specs)}
    words = [
        ("unit", [printable(one.unit) for one in samples]),
        ("specification", [specs[row.spec] for row in rows]),
        ("verdict", [row.verdict or "" for row in rows]),
        ("assumes", [row.remarks.assumes * side_by_side for row in rows]),
        ("notes", [marks[_said_of(row)] for row in rows]),
    ]
    header, columns = zip(*names, *figures, *(one for one in words if any(one[1])), strict=True)
    left = [*range(len(names)), *range(len(names) + len(figures), len(header))]
    return list(header), list(zip(*columns, strict=True)), left


def separate_claims(findings: Findings) -> list[str]:
    return [_SEPARATE] * (len({row.sample.column for row in findings.rows if row.spec}) > 1)


def verdict_lines(findings: Findings) -> list[str]:
    rows, specs, request = findings.rows, set(findings.specs), findings.first.request
    counts = Counter(row.verdict or "with no specification" for row in rows)
    only = findings.specs[0] if len(specs) == 1 else None
    against = f"the specification, {spec_text(only)}" if only else "the specifications"
    if len(rows) == 1:
        found = limits_text(
            rows[0].lower, rows[0].upper, digits_of(findings, rows[0]), request.side
        )
        lines = [f"Verdict: {rows[0].verdict} {against} (found: {found})."]
    else:
        words = ("within", "outside", "no answer", "with no specification")
        tally = ", ".join(f"{counts[word]:,} {word}" for word in words if counts[word])
        lines = [f"Verdict against {against}: {tally}."]
        if len(findings.specs) == 1 and counts["within"] and counts["outside"]:
            lines[0] += (
                " It depends on the method, so choose the method by its assumption, not by its "
                "verdict."
            )
    lines += separate_claims(findings)
    if any(facts.figures.have(codes.CONTRADICTED).any() for facts in findings.every_fit()):
        lines.append("Warning: where the sample contradicts a limit, do not rely on its verdict.")
    support = request.support or OPEN
    if any(bounds_open_side(spec, request.side, support) for spec in specs if spec):
        lines.append(
            f"With --side {request.side} the interval is open on the other side, so it cannot meet "
            "that bound. Give the bound as 'none', state the --support, or fit two sides."
        )
    return [paragraph(line) for line in lines]


def data_lines(reading: Reading) -> list[str]:
    columns = list(dict.fromkeys(reading.columns))
    named = ", ".join(columns) if len(columns) <= _MOST_NAMED else plural(len(columns), "column")
    if len(reading.samples) == 1 and reading.samples[0].unit:  # a table gives those of several
        named += f" ({reading.samples[0].unit})"
    by = f", by {' and '.join(reading.keys)}" if reading.keys else ""
    count = sum(len(sample.values) for sample in reading.samples)
    values = plural(count // len(columns), "row") if reading.aligned else plural(count, "value")
    if censored := sum(sample.n_censored for sample in reading.samples):
        values += f", {censored:,} of them censored"
    parts = [f"{printable(named + by)}: {values}", missing_text(reading)]
    if spoilt := sum(bool(sample.problem) for sample in reading.samples):
        parts.append(f"bad rows in {plural(spoilt, 'sample')}")
    line = "; ".join(filter(None, parts))
    return list(filter(None, [line, roles_text(reading), *reading.notes]))


def text_report(findings: Findings, side_by_side: bool) -> str:
    first, rows = findings.first, findings.rows
    numbers = note_numbers(findings)
    blocks = [list(map(paragraph, data_lines(findings.reading)))]
    if len(rows) == 1 and not side_by_side:
        extra = [note for note in rows[0].remarks.notes if note not in all_notes(first)]
        blocks.append([summary(first), *(paragraph(f"Note: {note}") for note in extra)])
    else:
        blocks[0].append(f"{heading(first.request)}s: {terms(first.request)}")
        blocks.append([table(*cells(findings, rows, numbers, side_by_side))])
        if not side_by_side:
            claim = paragraph(f"For each row alone: {statement(first, 'lower', 'upper')}")
            blocks.append([claim, *basis(first)])
        notes = [paragraph(f"[{number}] {note}") for note, number in numbers.items()]
        blocks.append(notes + skipped_notes(findings.skipped))
    if any(findings.specs):
        blocks.append(verdict_lines(findings))
    outside = [row for row in rows if row.verdict == "outside"]
    if outside and len(findings.specs) > 1:
        blocks.append(
            [
                "Outside their specification:",
                table(*cells(findings, outside, numbers, side_by_side)),
            ]
        )
    return "\n\n".join("\n".join(block) for block in blocks if block)
