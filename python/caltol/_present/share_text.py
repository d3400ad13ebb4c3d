"""The share that is within a specification, in words."""

from __future__ import annotations

import math

from .._base import codes
from .._inputs.arrays import Floats
from .._inputs.request import Request
from .._inputs.spec import Spec
from .document import Section, Table, noted
from .facts import Facts
from .interval_text import MOST_ROWS, MOST_ROWS_ON_A_PAGE, basis
from .notes import all_notes
from .text import percent, plural, printable

_OF_LIMITS_ONLY = codes.EXTRAPOLATED | codes.CLIPPED | codes.TIES_SPREAD | codes.BOUND_BEYOND


def share_text(share: float) -> str:
    """Rounded down, to two figures of what is left."""
    if math.isnan(share):
        return "-"
    if share == 0:
        return "unresolved"
    places = max(2, 1 - math.floor(math.log10(1 - share) + 1e-9))
    return percent(math.floor(share * 10**places + 1e-7) / 10**places)


def share_statement(share: float, request: Request, is_nominal: bool) -> str:
    sure = f"a nominal {percent(request.confidence)}" if is_nominal else percent(request.confidence)
    if share == 0:
        return (
            f"The share that can be shown within the specification, with {sure} confidence, is "
            "too small to resolve."
        )
    population = "the population of all lots" if request.in_lots else "the population"
    return (
        f"With {sure} confidence, at least {share_text(share)} of {population} is within the "
        "specification."
    )


def is_nominal(facts: Facts) -> bool:
    return bool(facts.claim.caveat) or bool(
        facts.figures.have(codes.BELOW_CONFIDENCE).any() and not facts.claim.exact
    )


def share_notes(facts: Facts, shares: Floats) -> tuple[str, ...]:
    figures = facts.figures
    notes = all_notes(
        facts._replace(
            figures=figures._replace(
                notes=figures.notes & ~figures.notes.dtype.type(_OF_LIMITS_ONLY)
            )
        )
    )
    if unresolved := int((shares == 0).sum()):
        whose = (
            "The share" if len(shares) == 1 else f"For {plural(unresolved, 'sample')}, the share"
        )
        return (f"{whose} is too small to resolve, and is given as 0.", *notes)
    return notes


def share_section(facts: Facts, shares: Floats, spec: Spec, for_page: bool) -> Section:
    request, sizes, notes = facts.request, facts.figures.n, noted(share_notes(facts, shares))
    if facts.names is None:
        share = shares.item()
        claim = [] if math.isnan(share) else [share_statement(share, request, is_nominal(facts))]
        heading = f"Share within the specification, {spec}: {share_text(share)} (n = {sizes[0]:,})"
        return Section(heading, claims=[*claim, *basis(facts)], notes=notes)
    shown = zip(range(MOST_ROWS_ON_A_PAGE if for_page else MOST_ROWS), facts.names, strict=False)
    rows = [
        [printable(name), f"{sizes[index]:,}", share_text(shares[index])] for index, name in shown
    ]
    claims = [
        f"For each sample alone: with {percent(request.confidence)} confidence, at least that "
        "share of the population is within it.",
        *basis(facts),
    ]
    if more := len(shares) - len(rows):
        claims.insert(0, f"... and {more:,} more; to_frame() has them all")
    heading = f"Shares within the specification, {spec}, for {plural(len(shares), 'sample')}"
    return Section(heading, table=Table(["sample", "n", "share"], rows), claims=claims, notes=notes)
