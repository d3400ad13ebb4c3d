"""Findings as the body of a report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from .._methods.family_check import LEVEL
from .._present import html
from .._present.checks import family_title
from .._present.report import basis, heading, limits_text, skipped_notes, statement, summary, terms
from .._present.text import plural, printable
from .check import Checked, check_parts, check_samples
from .findings import Findings
from .picture import draw, draw_in_parts
from .report import NO_VERDICT, cells, digits_of, note_numbers, verdict_lines

_MOST_TO_SCAN = 30  # rows; past this, those outside get a table of their own


def _assumed(findings: Findings) -> list[str]:
    """The families whose checks bear on the limits, as those of the values themselves."""
    families = [facts.claim.family for facts in findings.methods.values() if facts.claim.family]
    return ["lognormal"] * ("normal" in families) if findings.first.request.transform else families


def _doubts(findings: Findings, checked: list[Checked]) -> str:
    in_lots = findings.first.request.in_lots
    failed = Counter(name for one in checked for name in one.failed(_assumed(findings)))
    if in_lots:  # they are allowed to differ
        del failed["lots"]
    if not failed:
        return "No check that bears on these limits failed."
    each = (
        name + f" ({plural(count, 'sample')})" * (len(checked) > 1)
        for name, count in failed.items()
    )
    by_chance = round(LEVEL * len(checked))
    expected = f" About {by_chance:,} would fail each by chance." * bool(by_chance)
    return f"Checks that failed, and may bear on these limits: {', '.join(each)}.{expected}"


def _opening(findings: Findings, checked: list[Checked]) -> str:
    rows, request = findings.rows, findings.first.request
    lines, met = [NO_VERDICT], None
    if any(findings.specs):
        lines = verdict_lines(findings)
        met = all(row.verdict in ("within", None) for row in rows)
    elif len(rows) == 1:
        found = limits_text(
            rows[0].lower, rows[0].upper, digits_of(findings, rows[0]), request.side
        )
        lines.insert(0, f"{heading(request)}: {found}")
    if unfitted := findings.unfitted():
        lines.append(f"There are no limits for {plural(len(unfitted), 'sample')}.")
    return html.verdict([*lines, _doubts(findings, checked)], met)


def _claims(findings: Findings) -> list[str]:
    if len(findings.rows) == 1:
        lines = summary(findings.first).replace("\n  ", " ").splitlines()[1:]
        return [line for line in lines if not line.startswith("Note: ")]
    lines = []
    for facts in findings.methods.values():
        method, assumes = basis(facts)
        claim = statement(facts, "lower", "upper")
        lines.append(f"{method} For each row alone: {claim} {assumes}")
    return lines


def page_parts(findings: Findings, side_by_side: bool) -> tuple[list[str], Iterator[str]]:
    """What belongs on the first page, and the rest."""
    request, checked = findings.first.request, check_samples(findings.reading)
    columns = ", ".join(map(printable, dict.fromkeys(findings.reading.columns)))
    subject = f"{heading(request)}{'s' * (len(findings.rows) > 1)} of {columns}: {terms(request)}"
    opening = [
        html.paragraphs([subject]),
        _opening(findings, checked),
        html.heading("Claim and assumption"),
        html.paragraphs(_claims(findings)),
    ]
    return opening, _details(findings, checked, side_by_side)


def _details(findings: Findings, checked: list[Checked], side_by_side: bool) -> Iterator[str]:
    rows, numbers = findings.rows, note_numbers(findings)
    outside = [row for row in rows if row.verdict == "outside"]
    if outside and len(rows) > _MOST_TO_SCAN:
        yield html.heading("Outside their specification")
        yield html.table(*cells(findings, outside, numbers, side_by_side, whole=True))
    yield html.heading("Limits")
    yield html.table(*cells(findings, rows, numbers, side_by_side, whole=True))
    yield html.paragraphs(f"[{number}] {note}" for note, number in numbers.items())
    yield html.paragraphs(skipped_notes(findings.skipped))
    canvases, undrawn = ([draw(findings)], 0) if len(rows) == 1 else draw_in_parts(findings)
    for canvas in canvases:
        yield html.picture(canvas, "The values, their limits and any specification")
    yield html.paragraphs([f"Not drawn: {plural(undrawn, 'more row')}." * bool(undrawn)])
    yield html.heading("Checks")
    assumed = " and ".join(map(family_title, _assumed(findings)))
    yield html.paragraphs(
        [
            f"Of the four families, the limits assume only {assumed}."
            if assumed
            else "The limits assume none of the four families, whose checks are for information."
        ]
    )
    yield from check_parts(checked, _assumed(findings), [row.sample for row in outside])
