"""A file's limits as a document."""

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
from .limits import FileLimits
from .limits_table import limits_table, note_numbers
from .next_step import plan_section, share_lines

_MOST_TO_SCAN = 30  # rows on a page; past this, those outside get a table of their own


def separate_claims(found: FileLimits) -> list[str]:
    """A caution, where more than one column is judged."""
    samples = zip(found.reading.samples, found.specs, strict=True)
    if len({sample.column for sample, spec in samples if spec}) < 2:
        return []
    return [
        "The columns' claims are separate: units that meet all their limits at once may be a "
        "smaller share. For that claim, use caltol region."
    ]


def _verdict(found: FileLimits) -> Verdict | None:
    words = [row.verdict for row in found.rows]
    verdict = interval_verdict(
        found.fits, set(found.specs), words, is_one_sample=len(found.specs) == 1
    )
    if verdict is None:
        return None
    first, *others = verdict.lines
    return verdict._replace(lines=[first, *share_lines(found), *separate_claims(found), *others])


def _lone_section(found: FileLimits) -> Section:
    section, said = interval_section(found.first), all_notes(found.first)
    unsaid = [note for note in found.rows[0].record["notes"] if note not in said]
    section.notes = [*section.notes, *noted(unsaid)]
    return section


def _claims(found: FileLimits, for_page: bool) -> list[str]:
    """Text that compares methods has their assumptions in its table."""
    if found.side_by_side:
        return claims_by_method(found.methods.values()) if for_page else []
    first = found.first
    return [f"For each row alone: {statement(first, 'lower', 'upper')}", *basis(first)]


def limits_document(found: FileLimits, for_page: bool) -> Document:
    document = _without_plan(found, for_page)
    if plan := plan_section(found):
        document.closing.append(plan)
    return document


def _without_plan(found: FileLimits, for_page: bool) -> Document:
    rows, request, verdict = found.rows, found.first.request, _verdict(found)
    if len(rows) == 1 and not found.side_by_side:
        return Document(title(request), [_lone_section(found)], verdict=verdict)
    numbers = note_numbers(found)
    section = Section(
        table=limits_table(found, rows, numbers, for_page),
        claims=_claims(found, for_page),
        notes=[
            *(f"[{number}] {note}" for note, number in numbers.items()),
            *skipped_notes(found.skipped),
        ],
        is_spaced=True,
    )
    document = Document(
        title(request), [section], subject=f"{heading(request)}s: {terms(request)}", verdict=verdict
    )
    outside = [row for row in rows if row.verdict == OUTSIDE]
    is_hard_to_scan = len(rows) > _MOST_TO_SCAN if for_page else len(found.specs) > 1
    if outside and is_hard_to_scan:
        table = limits_table(found, outside, numbers, for_page)
        document.closing.append(Section("Outside their specification:", table=table))
    if unfitted := found.unfitted():
        document.doubts = [f"There are no limits for {plural(len(unfitted), 'sample')}."]
    return document
