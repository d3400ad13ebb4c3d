"""Findings as text, JSON and CSV."""

from __future__ import annotations

import csv
import json
import math
import sys
from typing import Any

from .._base import codes
from .._present.report import (
    basis,
    grouped_notes,
    heading,
    limit_digits,
    limits_text,
    statement,
    summary,
    terms,
)
from .._present.text import figure, paragraph, plural, printable, table
from .findings import Findings, Record


def _csv_cell(value: Any) -> Any:
    """A spreadsheet runs text that starts like a formula; a leading apostrophe keeps it text."""
    if isinstance(value, list):
        value = " ".join("none" if item is None else str(item) for item in value)
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def print_records(records: list[Record], form: str) -> None:
    if form == "json":
        print(json.dumps(records, indent=2, allow_nan=False))
        return
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(records[0])
    writer.writerows(map(_csv_cell, record.values()) for record in records)


def _spec_text(spec: tuple[float, float]) -> str:
    low, high = (f"{bound:.15g}" for bound in spec)
    if math.isinf(spec[0]):
        return f"at most {high}"
    return f"at least {low}" if math.isinf(spec[1]) else f"{low} to {high}"


def _digits(findings: Findings) -> int:
    """Enough that a limit which misses the specification does not print as its bound."""
    digits = limit_digits(findings.first)
    for record in findings.records:
        for limit, bound in zip(findings.limits(record), findings.spec or (), strict=False):
            while math.isfinite(limit) and limit != bound and float(figure(limit, digits)) == bound:
                digits += 1
    return digits


def _table(findings: Findings, side_by_side: bool) -> str:
    names = list(dict.fromkeys([*findings.varying, *["method"] * side_by_side]))
    counts = ["n", "missing"] if len(findings.samples) > 1 else []
    limits = [
        side for side in ("lower", "upper") if findings.first.request.side in (side, "two-sided")
    ]
    words = ["verdict"] * bool(findings.spec) + ["assumes"] * side_by_side
    digits = _digits(findings)
    rows = [
        [printable(record[key]) for key in names]
        + [f"{record[key]:,}" for key in counts]
        + [figure(math.nan if record[key] is None else record[key], digits) for key in limits]
        + [record[key] for key in words]
        for record in findings.records
    ]
    header = names + counts + limits + words
    return table(header, rows, text=[header.index(key) for key in names + words])


def _notes(findings: Findings) -> list[str]:
    notes = []
    for record in findings.records:
        name = printable(findings.name(record))
        notes += [(name, note) for note in record["notes"] if note not in findings.file_notes]
        if record["reason"]:
            notes.append((name, f"No answer: {record['reason']}."))
    return grouped_notes(notes, findings.skipped)


def _verdict(findings: Findings, spec: tuple[float, float]) -> list[str]:
    verdicts = [record["verdict"] for record in findings.records]
    counts = {word: verdicts.count(word) for word in ("within", "outside", "no answer")}
    if len(verdicts) == 1:
        found = limits_text(*findings.limits(findings.records[0]), _digits(findings))
        lines = [f"Verdict: {verdicts[0]} the specification, {_spec_text(spec)} (found: {found})."]
    else:
        tally = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
        lines = [f"Verdict against the specification, {_spec_text(spec)}: {tally}."]
        if len(findings.samples) == 1 and counts["within"] and counts["outside"]:
            lines[0] += (
                " It depends on the method, so choose the method by its assumption, not by its "
                "verdict."
            )
    if any(facts.figures.have(codes.CONTRADICTED).any() for facts in findings.facts.values()):
        lines.append("Warning: where the sample contradicts a limit, do not rely on its verdict.")
    side = findings.first.request.side
    floor, ceiling = findings.first.request.support or (-math.inf, math.inf)
    if (side == "upper" and spec[0] > floor) or (side == "lower" and spec[1] < ceiling):
        lines.append(
            f"With --side {side} the interval is open on the other side, so it cannot meet that "
            "bound. Give the bound as 'none', state the --support, or fit two sides."
        )
    return [paragraph(line) for line in lines]


def text_report(findings: Findings, side_by_side: bool) -> str:
    first, samples = findings.first, findings.samples
    columns = ", ".join(dict.fromkeys(printable(sample.column) for sample in samples))
    data = f"{columns}: {plural(sum(len(sample.values) for sample in samples), 'value')}"
    if missing := sum(sample.missing for sample in samples):
        data += f"; {plural(missing, 'empty or NA cell')} left out as missing"
    blocks = [[data, *map(paragraph, findings.file_notes)]]
    if len(samples) == 1 and not side_by_side:
        blocks.append([summary(first)])
    else:
        blocks[0].append(f"{heading(first.request)}s: {terms(first.request)}")
        blocks.append([_table(findings, side_by_side)])
        if not side_by_side:
            claim = paragraph(f"For each row alone: {statement(first, 'lower', 'upper')}")
            blocks.append([claim, *basis(first)])
        blocks.append(_notes(findings))
    if findings.spec:
        blocks.append(_verdict(findings, findings.spec))
    return "\n\n".join("\n".join(block) for block in blocks if block)
