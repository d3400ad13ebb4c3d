"""Findings as a document."""

from __future__ import annotations

from .._present.document import Document, Section, noted
from .._present.interval_text import (
    basis,
    claims_by_method,
    heading,
    interval_section,
    interval_verdict,
    skipped_notes,
    statement,
    terms,
    title,
)
from .._present.notes import all_notes
from .._present.text import plural
from .._present.verdict import OUTSIDE, Verdict
from .findings import Findings
from .findings_table import findings_table, note_numbers
from .next_step import plan_section, share_lines

_MOST_TO_SCAN = 30  # rows on a page; past this, those outside get a table of their own


def separate_claims(findings: Findings) -> list[str]:
    """A caution, where more than one column is judged."""
    samples = zip(findings.reading.samples, findings.specs, strict=True)
    if len({sample.column for sample, spec in samples if spec}) < 2:
        return []
    return [
        "The columns' claims are separate: units that meet all their limits at once may be a "
        "smaller share. For that claim, use caltol region."
    ]


def _verdict(findings: Findings) -> Verdict | None:
    words = [row.verdict for row in findings.rows]
    verdict = interval_verdict(
        findings.fits, set(findings.specs), words, is_one_sample=len(findings.specs) == 1
    )
    if verdict is None:
        return None
    first, *others = verdict.lines
    return verdict._replace(
        lines=[first, *share_lines(findings), *separate_claims(findings), *others]
    )


def _lone_section(findings: Findings) -> Section:
    section, said = interval_section(findings.first), all_notes(findings.first)
    unsaid = [note for note in findings.rows[0].remarks.notes if note not in said]
    section.notes = [*section.notes, *noted(unsaid)]
    return section


def _claims(findings: Findings, for_page: bool) -> list[str]:
    """Text that compares methods has their assumptions in its table."""
    if findings.side_by_side:
        return claims_by_method(findings.methods.values()) if for_page else []
    first = findings.first
    return [f"For each row alone: {statement(first, 'lower', 'upper')}", *basis(first)]


def findings_document(findings: Findings, for_page: bool) -> Document:
    document = _limits_document(findings, for_page)
    if plan := plan_section(findings):
        document.closing.append(plan)
    return document


def _limits_document(findings: Findings, for_page: bool) -> Document:
    rows, request, verdict = findings.rows, findings.first.request, _verdict(findings)
    if len(rows) == 1 and not findings.side_by_side:
        return Document(title(request), [_lone_section(findings)], verdict=verdict)
    numbers = note_numbers(findings)
    section = Section(
        table=findings_table(findings, rows, numbers, for_page),
        claims=_claims(findings, for_page),
        notes=[
            *(f"[{number}] {note}" for note, number in numbers.items()),
            *skipped_notes(findings.skipped),
        ],
        is_spaced=True,
    )
    document = Document(
        title(request), [section], subject=f"{heading(request)}s: {terms(request)}", verdict=verdict
    )
    outside = [row for row in rows if row.verdict == OUTSIDE]
    is_hard_to_scan = len(rows) > _MOST_TO_SCAN if for_page else len(findings.specs) > 1
    if outside and is_hard_to_scan:
        table = findings_table(findings, outside, numbers, for_page)
        document.closing.append(Section("Outside their specification:", table=table))
    if unfitted := findings.unfitted():
        document.doubts = [f"There are no limits for {plural(len(unfitted), 'sample')}."]
    return document
