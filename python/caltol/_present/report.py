"""Limits as a statement for a report."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

import numpy as np

from .._base import codes
from .._inputs.request import Request
from .facts import Facts
from .notes import all_notes
from .text import digits_for, figure, paragraph, percent, percent_reached, printable, table

_HEADINGS = {
    "two-sided": "Two-sided tolerance interval",
    "upper": "Upper tolerance limit",
    "lower": "Lower tolerance limit",
}
_MOST_ROWS = 20


def heading(request: Request) -> str:
    return _HEADINGS[request.side]


def terms(request: Request) -> str:
    return f"{percent(request.content)} content, {percent(request.confidence)} confidence"


def limit_digits(facts: Facts) -> int:
    limits = facts.figures.take(slice(_MOST_ROWS))
    data = [] if facts.values is None else facts.values.tolist()
    return digits_for([*limits.lower.tolist(), *limits.upper.tolist(), *data])


def limits_text(lower: float, upper: float, digits: int, side: str) -> str:
    """Empty if there are none. An infinite limit that was asked for is hidden by censoring."""
    limits = [
        limit for end, limit in (("lower", lower), ("upper", upper)) if side in (end, "two-sided")
    ]
    texts = ("unknown" if math.isinf(limit) else figure(limit, digits) for limit in limits)
    return "" if math.isnan(lower) else " to ".join(texts)


def statement(facts: Facts, lower: str, upper: str) -> str:
    request, figures = facts.request, facts.figures
    short = figures.have(codes.BELOW_CONFIDENCE | codes.NOT_CONVERGED).any()
    confidence = percent(request.confidence)
    if short and facts.claim.exact:
        confidence = percent_reached(float(np.nanmin(figures.achieved_confidence)))
    elif short or facts.claim.caveat:
        confidence = f"a nominal {confidence}"
    population = "the population of all lots" if request.in_lots else "the population"
    new_lot = ": that is the chance for a value from a new lot" * request.in_lots
    side = request.side
    ends = (figures.lower[0], figures.upper[0]) if facts.names is None else ()
    if ends and all(map(math.isinf, ends)):
        return "The sample says nothing of this limit."
    if side == "two-sided" and any(map(math.isinf, ends)):
        side = "upper" if math.isinf(figures.lower[0]) else "lower"
    elif request.coverage == "quantile":
        below, above = request.levels
        return (
            f"With {confidence} confidence, at most {percent(below)} of {population} lies below "
            f"{lower} and at most {percent(1 - above)} above {upper}."
        )
    where = {
        "two-sided": f"between {lower} and {upper}",
        "upper": f"at or below {upper}",
        "lower": f"at or above {lower}",
    }[side]
    share = percent(request.content)
    return f"With {confidence} confidence, at least {share} of {population} lies {where}{new_lot}."


def _one_sample(facts: Facts) -> list[str]:
    figures, digits = facts.figures, limit_digits(facts)
    if figures.status[0] != codes.OK:
        return [f"{heading(facts.request)}: none"]
    lower, upper = figures.lower[0], figures.upper[0]
    found = limits_text(lower, upper, digits, facts.request.side)
    lines = [
        f"{heading(facts.request)}: {found} (n = {figures.n[0]:,})",
        paragraph(statement(facts, figure(lower, digits), figure(upper, digits))),
    ]
    if not math.isnan(figures.parameters[0, 0]):
        fitted = zip(facts.claim.parameters, figures.parameters[0], strict=True)
        lines.append(
            f"Fitted: {', '.join(f'{name} {figure(one, digits)}' for name, one in fitted)}."
        )
    if ranks := [f"{rank:,}" for rank in facts.ranks()[0] if rank]:
        lines.append(
            f"Rank{'s' * (len(ranks) > 1)}, from the smallest value: {' and '.join(ranks)}."
        )
    if facts.request.in_lots:
        worth = f"worth about {figures.effective_n[0]:,} independent values"
        return [*lines, f"Lots: {figures.n_lots[0]:,}, {worth}."]
    if facts.claim.exact:
        return [*lines, f"Confidence reached: {percent_reached(figures.achieved_confidence[0])}."]
    wilks = limits_text(figures.wilks_lower[0], figures.wilks_upper[0], digits, facts.request.side)
    needs = f"none; it needs {facts.request.wilks_size} values"
    return [*lines, f"Distribution-free (Wilks): {wilks or needs}."]


def _many_samples(facts: Facts, names: Iterable[object]) -> list[str]:
    figures, digits = facts.figures, limit_digits(facts)
    side, in_lots = facts.request.side, facts.request.in_lots

    def beside(index: int) -> list[str]:
        if in_lots:
            return [f"{figures.n_lots[index]:,}", f"{figures.effective_n[index]:,}"]
        return [
            limits_text(figures.wilks_lower[index], figures.wilks_upper[index], digits, side) or "-"
        ]

    rows = [
        [
            printable(name),
            f"{figures.n[index]:,}",
            figure(figures.lower[index], digits),
            figure(figures.upper[index], digits),
            *beside(index),
        ]
        for index, name in zip(range(_MOST_ROWS), names, strict=False)
    ]
    more = figures.samples - len(rows)
    return [
        f"{heading(facts.request)}s for {figures.samples:,} samples",
        table(
            ["sample", "n", "lower", "upper", *(["lots", "effective n"] if in_lots else ["Wilks"])],
            rows,
        ),
        *([f"... and {more:,} more; to_frame() has them all"] if more else []),
        paragraph("For each sample alone: " + statement(facts, "lower", "upper")),
    ]


def basis(facts: Facts) -> list[str]:
    """The method and its assumption."""
    if facts.request.in_lots:
        assumed = (
            "independent lots that are like the new ones, with one spread within them and effects "
            f"whose tails are {facts.claim.lots}. Within a lot it assumes independent values, "
        )
    else:
        unrelated = "censoring bounds that do not depend on them, " * bool(facts.request.censoring)
        assumed = f"independent values from one population, {unrelated}"
    return [
        paragraph(f"Method: {facts.method} ({facts.claim.title})."),
        paragraph(f"Assumes {assumed}and {facts.claim_behind.assumption}."),
    ]


def _grouped_notes(notes: Iterable[tuple[str, str]]) -> list[str]:
    """Each note once, after the methods that it concerns."""
    names: dict[str, list[str]] = {}
    for name, note in notes:
        names.setdefault(note, []).append(name)
    return [paragraph(f"{', '.join(who)}: {note}") for note, who in names.items()]


def skipped_notes(skipped: Mapping[str, str]) -> list[str]:
    return _grouped_notes(
        (name, f"No answer: {why.replace(f'{name} ', 'the method ')}.")
        for name, why in skipped.items()
    )


def summary(facts: Facts) -> str:
    lines = _one_sample(facts) if facts.names is None else _many_samples(facts, facts.names)
    lines += basis(facts)
    if facts.names is None and not math.isnan(draws := facts.figures.effective_sample_size[0]):
        lines.append(f"Effective sample size of the chain: {draws:,.0f}.")
    return "\n".join(lines + [paragraph(f"Note: {note}") for note in all_notes(facts)])


def side_by_side(found: Mapping[str, Facts], skipped: Mapping[str, str]) -> str:
    """Several methods' limits and what each assumes, with the notes and the skipped methods."""
    first = next(iter(found.values()))
    if first.names is not None:
        blocks = [summary(facts) + "\n" for facts in found.values()]
        return "\n".join(blocks + skipped_notes(skipped))
    digits = limit_digits(first)
    rows = [
        [
            name,
            figure(facts.figures.lower[0], digits),
            figure(facts.figures.upper[0], digits),
            facts.claim_behind.brief,
        ]
        for name, facts in found.items()
    ]
    notes = [(name, note) for name, facts in found.items() for note in all_notes(facts)]
    return "\n".join(
        [
            f"{heading(first.request)}s: {terms(first.request)}, n = {first.figures.n[0]:,}",
            table(["method", "lower", "upper", "assumes"], rows, text=(0, 3)),
            *_grouped_notes(notes),
            *skipped_notes(skipped),
        ]
    )
