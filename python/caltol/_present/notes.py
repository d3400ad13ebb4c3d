"""The core's codes in words: notes, reasons for failure, and warnings."""

from __future__ import annotations

import numpy as np

from .. import _core
from .._base import codes
from .facts import Facts, Figures
from .text import percent, percent_reached, plural, printable

_EVERY_NOTE = 0xFFFF

# A method's claim may have its own words, with any of the fields that _note fills in.
_WORDS = {
    codes.EXTRAPOLATED: "A limit extrapolates beyond the data{if_short}.",
    codes.DEEP_EXTRAPOLATION: "This is a deep extrapolation: under 0.25 values of such a sample "
    "are expected {beyond}, so the limits reflect the assumed tail more than the data, and are "
    "very wide{if_short}.",
    codes.TIES_SPREAD: "Ties were read as rounding, and spread evenly over their rounding cells.",
    codes.ORDER_STATISTIC: "The sample is large enough for Wilks's order statistic, which is the "
    "limit.",
    codes.CLIPPED: "A limit was clipped to the support.",
    codes.BELOW_CONFIDENCE: "The sample is too small for this method to hold its confidence; "
    "{needs}.",
    codes.NOT_CONVERGED: "The calibration has not converged.",
    codes.CONTRADICTED: "The sample contradicts the limits: {outside} values lie outside them, too "
    "many for {content}. The method's assumption does not suit these data.",
}


def reason(facts: Facts, status: int, n: int) -> str:
    """Why a sample has no limits."""
    request = facts.request
    if status != codes.TOO_SMALL:
        return _core.explain(status, n, request.native())
    has = f"the sample has {plural(n, 'value')}" if n else "the sample is empty"
    needs = f"{has}, and {facts.method} needs at least {facts.required}"
    if facts.claim.exact:
        needs += (
            f" for {percent(request.content)} content with {percent(request.confidence)} confidence"
        )
    return needs


def reasons(facts: Facts) -> list[str]:
    """For each sample; empty where it has limits."""
    causes = list(zip(facts.figures.status.tolist(), facts.figures.n.tolist(), strict=True))
    wording = {cause: reason(facts, *cause) for cause in set(causes) if cause[0] != codes.OK}
    return [wording.get(cause, "") for cause in causes]


def _note(code: int, facts: Facts, carriers: Figures) -> str:
    request = facts.request
    words = facts.claim.notes.get(code) or _WORDS.get(code, "")
    if "{" not in words:
        return words
    needs = f"a distribution-free answer needs {request.wilks_size} values"
    worst = np.argmax(carriers.outside / carriers.n)
    return words.format(
        needs=needs,
        if_short=f"; {needs}" if np.isnan(carriers.wilks_lower).any() else "",
        beyond="in the thinner tail" if request.tails else "outside the content",
        confidence=percent(request.confidence),
        reached=percent_reached(np.nan_to_num(carriers.achieved_confidence.min())),
        cause="No learning rate suits this request"
        if carriers.have(codes.WITHOUT_RATE).any()
        else "Ties leave no usable scale",
        outside="up to " * (carriers.samples > 1)
        + f"{carriers.outside[worst]:,} of its {carriers.n[worst]:,}",
        content=f"{percent(request.content)} content"
        + " in these tails" * (request.coverage == "quantile"),
    )


def coded_notes(facts: Facts, wanted: int = _EVERY_NOTE) -> list[str]:
    """Among many samples, each note says how many it concerns."""
    figures = facts.figures
    present = int(np.bitwise_or.reduce(figures.notes)) & wanted
    texts = []
    for code in (1 << bit for bit in range(present.bit_length()) if present >> bit & 1):
        carriers = figures.take(np.flatnonzero(figures.have(code)))
        if text := _note(code, facts, carriers):
            share = f" ({carriers.samples:,} of {figures.samples:,} samples)"
            texts.append(text + share * (figures.samples > 1))
    return texts


def _failure_notes(facts: Facts, expected: int = codes.OK) -> list[str]:
    figures = facts.figures
    unfitted = np.flatnonzero(figures.status)
    statuses = figures.status[unfitted]
    texts = []
    for status in sorted(set(statuses.tolist()) - {expected}):
        failed = unfitted[statuses == status]
        why = reason(facts, status, int(figures.n[failed[0]]))
        if facts.names is None or figures.samples == 1:
            texts.append(f"There are no limits: {why}.")
            continue
        texts.append(
            f"{len(failed):,} of {figures.samples:,} samples could not be fitted and have NaN "
            f"limits; the first is {printable(facts.names[failed[0]])}: {why}."
        )
    return texts


def all_notes(facts: Facts) -> tuple[str, ...]:
    texts = [facts.claim.caveat, *coded_notes(facts)]
    if facts.left_out:
        texts.append(f"Left out as missing or masked: {plural(facts.left_out, 'value')}.")
    return tuple(filter(None, texts + _failure_notes(facts)))


def warning_text(facts: Facts) -> str:
    """Everything that the call should warn of, as one message; a propagated NaN was asked for."""
    doubts = coded_notes(facts, codes.WARNED | codes.DRIFTING)
    return " ".join(_failure_notes(facts, codes.HAS_NAN) + doubts)
