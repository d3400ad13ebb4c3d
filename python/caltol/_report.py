"""A result as a statement for a report."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from . import _codes
from ._claims import DISTRIBUTION_FREE, Claim, claim_of
from ._methods import Wilks, label, resolve
from ._text import digits_for, figure, paragraph, percent, percent_reached, printable, table

if TYPE_CHECKING:
    from ._result import ToleranceInterval

_HEADINGS = {
    "two-sided": "Two-sided tolerance interval",
    "upper": "Upper tolerance limit",
    "lower": "Lower tolerance limit",
}
_MOST_ROWS = 20


def heading(result: ToleranceInterval) -> str:
    return _HEADINGS[result.side]


def terms(result: ToleranceInterval) -> str:
    return f"{percent(result.content)} content, {percent(result.confidence)} confidence"


def claim_behind(result: ToleranceInterval) -> Claim:
    """The method's claim, or Wilks's where every sample fell back to it."""
    fell_back = (result._records["notes"] & _codes.ORDER_STATISTIC).all()
    return DISTRIBUTION_FREE if fell_back else claim_of(resolve(result.method))


def limit_digits(result: ToleranceInterval) -> int:
    limits = result._records[:_MOST_ROWS]
    data = [] if result._shown is None else result._shown.tolist()
    return digits_for([*limits["lower"].tolist(), *limits["upper"].tolist(), *data])


def limits_text(lower: float, upper: float, digits: int) -> str:
    return " to ".join(figure(limit, digits) for limit in (lower, upper) if math.isfinite(limit))


def statement(result: ToleranceInterval, lower: str, upper: str) -> str:
    records, method = result._records, resolve(result.method)
    short = bool((records["notes"] & (_codes.BELOW_CONFIDENCE | _codes.NOT_CONVERGED)).any())
    confidence = percent(result.confidence)
    if short and isinstance(method, Wilks):
        confidence = percent_reached(float(np.nanmin(records["achieved_confidence"])))
    elif short or claim_of(method).caveat:
        confidence = f"a nominal {confidence}"
    if result.coverage == "quantile":
        below, above = result._request.levels
        return (
            f"With {confidence} confidence, at most {percent(below)} of the population lies below "
            f"{lower} and at most {percent(1 - above)} above {upper}."
        )
    where = {
        "two-sided": f"between {lower} and {upper}",
        "upper": f"at or below {upper}",
        "lower": f"at or above {lower}",
    }[result.side]
    share = percent(result.content)
    return f"With {confidence} confidence, at least {share} of the population lies {where}."


def _one_sample(result: ToleranceInterval) -> list[str]:
    record, digits = result._records[0], limit_digits(result)
    if record["status"] != _codes.OK:
        return [f"{heading(result)}: none"]
    lines = [
        f"{heading(result)}: {limits_text(result.lower, result.upper, digits)} (n = {result.n:,})",
        paragraph(statement(result, figure(result.lower, digits), figure(result.upper, digits))),
    ]
    if isinstance(resolve(result.method), Wilks):
        return [*lines, f"Confidence reached: {percent_reached(record['achieved_confidence'])}."]
    wilks = limits_text(record["wilks_lower"], record["wilks_upper"], digits)
    needs = f"none; it needs {result._request.required_size('wilks')} values"
    return [*lines, f"Distribution-free (Wilks): {wilks or needs}."]


def _many_samples(result: ToleranceInterval) -> list[str]:
    records, digits = result._records, limit_digits(result)
    names = range(len(records)) if result.groups is None else result.groups
    rows = [
        [
            printable(name),
            f"{record['n']:,}",
            figure(record["lower"], digits),
            figure(record["upper"], digits),
            limits_text(record["wilks_lower"], record["wilks_upper"], digits) or "-",
        ]
        for name, record in zip(names, records[:_MOST_ROWS], strict=False)
    ]
    more = len(records) - len(rows)
    return [
        f"{heading(result)}s for {len(records):,} samples",
        table(["sample", "n", "lower", "upper", "Wilks"], rows),
        *([f"... and {more:,} more; to_frame() has them all"] if more else []),
        paragraph("For each sample alone: " + statement(result, "lower", "upper")),
    ]


def basis(result: ToleranceInterval) -> list[str]:
    """The method and its assumption."""
    return [
        paragraph(f"Method: {label(result.method)} ({claim_of(resolve(result.method)).title})."),
        paragraph(
            "Assumes independent values from one population, and "
            f"{claim_behind(result).assumption}."
        ),
    ]


def grouped_notes(notes: Iterable[tuple[str, str]], skipped: Mapping[str, str]) -> list[str]:
    """Each note once, after the names that it concerns; then why any method was skipped."""
    names: dict[str, list[str]] = {}
    for name, note in notes:
        names.setdefault(note, []).append(name)
    for name, why in skipped.items():
        names.setdefault(f"No answer: {why.replace(f'{name} ', 'the method ')}.", []).append(name)
    return [
        paragraph(
            f"{', '.join(who[:8])}{f' and {len(who) - 8:,} more' if len(who) > 8 else ''}: {note}"
        )
        for note, who in names.items()
    ]


def summary(result: ToleranceInterval) -> str:
    lines = _many_samples(result) if np.ndim(result.n) else _one_sample(result)
    lines += basis(result)
    if result.effective_sample_size is not None and not np.ndim(result.n):
        lines.append(f"Effective sample size of the chain: {result.effective_sample_size:,.0f}.")
    return "\n".join(lines + [paragraph(f"Note: {note}") for note in result.notes])
