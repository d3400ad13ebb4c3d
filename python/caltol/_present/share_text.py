"""The share that is within a specification, in words."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .._core import Note
from .._inputs.arrays import Floats
from .._inputs.request import Request
from .._methods.fit import Fit
from .document import Section, Table, noted
from .interval_text import MOST_ROWS, MOST_ROWS_ON_A_PAGE, basis
from .notes import all_notes
from .text import percent, plural, printable

_OF_LIMITS_ONLY = (
    Note.extrapolated
    | Note.clipped
    | Note.ties_spread
    | Note.bound_beyond
    | Note.deep_extrapolation
)
_FAR_BOUND = " With two bounds the intervals are two-sided: if one bound is far away, leave it out."
_DEEP = "So high a share is a deep extrapolation: it reflects the assumed tail more than the data."
_MAY_BE_OUTSIDE = (
    "A censored value counts as outside if it may be. If the population cannot pass a bound of the "
    "specification, such as 0, state that as the support."
)


def share_text(share: float, asked: float = 0) -> str:
    """The share rounded down, to two figures of its complement; but never below `asked`, if met."""
    if math.isnan(share):
        return "-"
    if share == 0:
        return "unresolved"
    places = max(2, 1 - math.floor(math.log10(1 - share) + 1e-9))
    rounded = math.floor(share * 10**places + 1e-7) / 10**places
    return percent(asked if rounded < asked <= share else rounded)


def share_statement(share: float, request: Request, is_nominal: bool, asked: float = 0) -> str:
    sure = f"a nominal {percent(request.confidence)}" if is_nominal else percent(request.confidence)
    if share == 0:
        hint = _FAR_BOUND if request.side == "two-sided" else ""
        return (
            f"The share that can be shown within the specification, with {sure} confidence, is "
            f"too small to resolve.{hint}"
        )
    population = "the population of all lots" if request.in_lots else "the population"
    return (
        f"With {sure} confidence, at least {share_text(share, asked)} of {population} is within "
        "the specification."
    )


def is_nominal(fit: Fit) -> bool:
    return bool(fit.claim.caveat) or bool(
        fit.has(Note.below_confidence).any() and not fit.claim.exact
    )


def share_notes(fit: Fit, shares: Floats) -> tuple[str, ...]:
    notes = all_notes(fit.without(_OF_LIMITS_ONLY))
    if fit.has(Note.deep_extrapolation).any():
        notes = (_DEEP, *notes)
    if fit.claim.exact and fit.request.censoring and not fit.request.support:
        notes = (*notes, _MAY_BE_OUTSIDE)
    if unresolved := int((shares == 0).sum()):
        whose = (
            "The share" if len(shares) == 1 else f"For {plural(unresolved, 'sample')}, the share"
        )
        return (f"{whose} is too small to resolve, and is given as 0.", *notes)
    return notes


def share_section(
    fit: Fit, shares: Floats, spec: str, said: Sequence[str], for_page: bool
) -> Section:
    request, sizes, notes = fit.request, fit.records["n"], noted(said)
    if fit.names is None:
        share = shares.item()
        claim = [] if math.isnan(share) else [share_statement(share, request, is_nominal(fit))]
        heading = f"Share within the specification, {spec}: {share_text(share)} (n = {sizes[0]:,})"
        return Section(heading, claims=[*claim, *basis(fit)], notes=notes)
    shown = zip(range(MOST_ROWS_ON_A_PAGE if for_page else MOST_ROWS), fit.names, strict=False)
    rows = [
        [printable(name), f"{sizes[index]:,}", share_text(shares[index])] for index, name in shown
    ]
    claims = [
        f"For each sample alone: with {percent(request.confidence)} confidence, at least that "
        "share of the population is within it.",
        *basis(fit),
    ]
    if more := len(shares) - len(rows):
        claims.insert(0, f"... and {more:,} more; to_frame() has them all")
    heading = f"Shares within the specification, {spec}, for {plural(len(shares), 'sample')}"
    return Section(heading, table=Table(["sample", "n", "share"], rows), claims=claims, notes=notes)
