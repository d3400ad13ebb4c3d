"""The core's codes in words: notes, reasons for failure, and warnings."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .. import _core
from .._base import codes
from .._inputs.request import Request
from .alternatives_text import IN_A_TABLE, alternatives_note
from .check_text import family_title
from .facts import Facts, Figures
from .text import figure, percent, percent_reached, plural, printable

_EVERY_NOTE = -1
_SAID_BY_ALTERNATIVES = codes.EXTRAPOLATED | codes.DEEP_EXTRAPOLATION

BELOW_ZERO = (
    "A limit is negative, though no value is. If none can be, give a support from 0 (--support 0 "
    "none), or fit the logarithms (--log)."
)

# A method's claim may have its own words, with any of the fields of _Blanks.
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
    codes.HIDDEN: "The {near} limit is unknown, because the censored values hide that end; it is "
    "given as {edge}.",
    codes.BOUND_BEYOND: "A {bound} lies {past} the {far} limit, so that value cannot be shown to "
    "lie inside it.",
    codes.FEW_LOTS: "There are under 5 lots: more lots, not more values from each, would shorten "
    "the interval.",
    codes.THINNED_RANKS: "Ties or the request leave no usable scale, so the limits are at the "
    "ranks that Wilks's method gives for the effective size.",
    codes.UNEQUAL_LOTS: "The lots are so unequal that they are worth under three quarters of "
    "their number, and CMH-17's method then under-covers, by up to 25 points. The default, "
    "gibbs, allows for unequal lots.",
    codes.SMALL_SHAPE: "The fitted shape is under 1.5. At so small a shape the power is a poor "
    "approximation, and the true {level} can be 15 points or more under the stated one.",
    codes.BELOW_ZERO: BELOW_ZERO,
    codes.RESTS_ON_TAIL: IN_A_TABLE,
    codes.CONTRADICTED: "The sample contradicts the limits: {outside} values lie outside them, too "
    "many for {content}. The method's assumption does not suit these data.",
    codes.WIDE_TAIL: "The sample looks wider than a lognormal of geometric SD 3, and then the "
    "upper limit may be too low. Pivotal(tails='extreme'), or --method gibbs:tails=extreme, holds "
    "up to a geometric SD of 8.",
    codes.SECOND_MODE: "There is a wide gap near a limit, which lies inside Wilks's. If the "
    "population may have a second mode, use wilks, which holds whatever the shape.",
    codes.MISFIT: "The data reject a {family} shape{of_what} (Anderson-Darling test at the 5% "
    "level), so the {level} is in doubt. diagnose, or caltol check, shows the fit.",
}
_LEFT_CENSORED = {"near": "lower", "far": "upper", "past": "above", "bound": "detection limit"}
_RIGHT_CENSORED = {
    "near": "upper",
    "far": "lower",
    "past": "below",
    "bound": "censored value's bound",
}


def _not_positive(facts: Facts) -> str:
    seen = np.empty(0) if facts.values is None else facts.values[facts.values <= 0]
    has = "the sample has a value of zero or less" + (f" ({seen[0]:.6g})" if len(seen) else "")
    if not facts.request.transform:
        return f"{has}, and {facts.method} needs positive values"
    if facts.claim.family in ("", "normal") or len(seen):
        return f"{has}, and the log transform needs positive values"
    return f"the sample has a value of 1 or less, and {facts.method} needs positive logarithms"


def _what_the_data_show(facts: Facts, index: int) -> str:
    """For a sample with too few detects: the order statistics that come nearest to the request."""
    request, figures = facts.request, facts.figures
    limits = {"lower": figures.wilks_lower[index], "upper": figures.wilks_upper[index]}
    known = [
        f"{end} limit of {figure(limit, 6)}"
        for end, limit in limits.items()
        if math.isfinite(limit)
    ]
    needs = f"; with {request.wilks_size} values, wilks needs none"
    if not known:
        return needs if request.is_independent else ""
    shown = f"{'an' if known[0].startswith('upper') else 'a'} {' and an '.join(known)}"
    side, n = "", int(figures.n[index])
    full = percent_reached(_core.wilks_confidence(n, request.native()))
    if len(known) < len(request.ends):  # the other end is hidden, so this one stands alone
        request = request._replace(
            side="upper" if math.isfinite(limits["upper"]) else "lower",
            coverage="content",
            tails=None,
        )
        side = f" on the {request.side} side"
    reached = percent_reached(_core.wilks_confidence(n, request.native()))
    if n >= facts.request.wilks_size:
        return f". The data do show {shown}, at {full} confidence: wilks gives it"
    how = f"Wilks(strict=False){side}, or --method wilks:strict=false"
    if n >= request.wilks_size:
        return f". The data do show {shown}; wilks{side} gives such a limit"
    return f"{needs}. The data do show {shown}, at {reached} confidence: {how}, gives it"


def reason(facts: Facts, index: int) -> str:
    """Why a sample has no limits."""
    request, figures = facts.request, facts.figures
    status, n = int(figures.status[index]), int(figures.n[index])
    if status == codes.TOO_FEW_DETECTS:
        measured = "detect" if request.censoring == "left" else "uncensored value"
        return (
            f"the sample has {plural(n - int(figures.n_censored[index]), measured)} among its "
            f"{n:,} values, and {facts.method} needs at least {figures.detects_needed[index]:,}"
            f"{_what_the_data_show(facts, index)}"
        )
    if status == codes.CONSTANT and figures.n_censored[index]:
        return (
            f"the values that are not censored are all equal, and {facts.method} needs their spread"
        )
    if status == codes.NOT_POSITIVE:
        return _not_positive(facts)
    if status != codes.TOO_SMALL:
        return _core.explain(status, n, request.native(), request.is_independent)
    has = f"the sample has {plural(n, 'value')}" if n else "the sample is empty"
    needs = f"{has}, and {facts.method} needs at least {facts.required}"
    if request.serial:
        needs += " for serial values"
    elif facts.claim.exact and request.future:
        needs += f" for a chance of {percent(request.confidence)}"
    elif facts.claim.exact:
        needs += (
            f" for {percent(request.content)} content with {percent(request.confidence)} confidence"
        )
    return needs


def reasons(facts: Facts) -> list[str]:
    """For each sample; empty where it has limits."""
    figures, texts = facts.figures, [""] * facts.figures.samples
    wording: dict[tuple[float, ...], str] = {}
    failed = np.flatnonzero(figures.status)
    shown = np.nan_to_num([figures.wilks_lower, figures.wilks_upper])
    parts = (figures.status, figures.n, figures.n_censored, figures.detects_needed, *shown)
    for index, *cause in zip(
        failed.tolist(), *(part[failed].tolist() for part in parts), strict=True
    ):
        texts[index] = wording.get(tuple(cause)) or wording.setdefault(
            tuple(cause), reason(facts, index)
        )
    return texts


@dataclass
class _Blanks:
    """What a note's words may name between braces. `carriers` are the samples that have it."""

    facts: Facts
    carriers: Figures

    def __getitem__(self, name: str) -> str:
        request = self.facts.request
        by_side = _RIGHT_CENSORED if request.censoring == "right" else _LEFT_CENSORED
        return by_side[name] if name in by_side else str(getattr(self, name)(request))

    def edge(self, request: Request) -> str:
        if request.support and math.isfinite(request.support[request.censoring == "right"]):
            return "the bound of the support"
        return "open. If the population has a bound there, such as 0, state it as the support"

    def needs(self, request: Request) -> str:
        return f"a distribution-free answer needs {request.wilks_size} values"

    def if_short(self, request: Request) -> str:
        lacks_wilks = np.isnan(self.carriers.wilks_lower).any() and request.is_independent
        return f"; {self.needs(request)}" if lacks_wilks else ""

    def family(self, request: Request) -> str:
        return family_title(self.facts.claim.family)

    def of_what(self, request: Request) -> str:
        scale = " for their logarithms" if request.transform else ""
        return f"{scale} within lots" if request.in_lots else scale

    def beyond(self, request: Request) -> str:
        if request.future:
            return "beyond limits for this chance"
        return "in the thinner tail" if request.tails else "outside the content"

    def confidence(self, request: Request) -> str:
        return percent(request.confidence)

    def level(self, request: Request) -> str:
        return "chance" if request.future else "confidence"

    def reached(self, request: Request) -> str:
        return percent_reached(np.nan_to_num(self.carriers.achieved_confidence.min()))

    def cause(self, request: Request) -> str:
        if self.carriers.have(codes.WITHOUT_RATE).any():
            return "No learning rate suits this request"
        if self.carriers.n_censored.any():
            return "Censoring or ties leave no usable scale"
        return "Ties leave no usable scale"

    def outside(self, request: Request) -> str:
        carriers = self.carriers
        worst = np.argmax(carriers.outside / carriers.n)
        count = f"{carriers.outside[worst]:,} of its {carriers.n[worst]:,}"
        return f"up to {count}" if carriers.samples > 1 else count

    def content(self, request: Request) -> str:
        if request.future:
            return "the stated chance"
        content = f"{percent(request.content)} content"
        return f"{content} in these tails" if request.coverage == "quantile" else content


def _note(code: int, facts: Facts, carriers: Figures) -> str:
    if code == codes.RESTS_ON_TAIL and facts.others and facts.figures.samples == 1:
        return alternatives_note(facts.others, facts.request)
    words = facts.claim.notes.get(code) or _WORDS.get(code, "")
    return words.format_map(_Blanks(facts, carriers))


def coded_notes(facts: Facts, wanted: int = _EVERY_NOTE) -> list[str]:
    """Among many samples, each note says how many it concerns."""
    figures = facts.figures
    present = int(np.bitwise_or.reduce(figures.notes)) & wanted
    texts = []
    for code in (1 << bit for bit in range(present.bit_length()) if present >> bit & 1):
        has_note = figures.have(code)
        if code & _SAID_BY_ALTERNATIVES and wanted & codes.RESTS_ON_TAIL:
            has_note &= ~figures.have(codes.RESTS_ON_TAIL)
        carriers = figures.take(np.flatnonzero(has_note))
        if not carriers.samples:
            continue
        if text := _note(code, facts, carriers):
            if figures.samples > 1:
                text += f" ({carriers.samples:,} of {figures.samples:,} samples)"
            texts.append(text)
    return texts


def _failure_notes(facts: Facts, expected: int = codes.OK) -> list[str]:
    figures = facts.figures
    unfitted = np.flatnonzero(figures.status)
    statuses = figures.status[unfitted]
    texts = []
    for status in sorted(set(statuses.tolist()) - {expected}):
        failed = unfitted[statuses == status]
        why = reason(facts, failed[0])
        if facts.names is None or figures.samples == 1:
            texts.append(f"There are no limits: {why}.")
            continue
        texts.append(
            f"{len(failed):,} of {figures.samples:,} samples could not be fitted and have NaN "
            f"limits; the first is {printable(facts.names[failed[0]])}: {why}."
        )
    return texts


def left_out_note(count: int) -> str:
    return f"Left out as missing or masked: {plural(count, 'value')}."


def left_out_rows(count: int) -> list[str]:
    return [f"Left out for a missing or masked value: {plural(count, 'row')}."] if count else []


def censored_note(censoring: str | None, censored: int, values: int) -> str:
    how = "below their detection limits" if censoring == "left" else "above their bounds"
    return f"Censored, and known only to lie {how}: {censored:,} of {plural(values, 'value')}."


def warned_codes(request: Request) -> int:
    """A hidden limit is a doubt where it is the only one."""
    return codes.WARNED | (codes.HIDDEN if request.side != "two-sided" else 0)


def all_notes(facts: Facts) -> tuple[str, ...]:
    texts = [facts.claim.caveat, *coded_notes(facts)]
    if censored := int(facts.figures.n_censored.sum()):
        texts.append(censored_note(facts.request.censoring, censored, int(facts.figures.n.sum())))
    if facts.left_out:
        texts.append(left_out_note(facts.left_out))
    return tuple(filter(None, texts + _failure_notes(facts)))


def warning_text(facts: Facts) -> str:
    """Everything that the call should warn of, as one message; a propagated NaN was asked for."""
    doubts = coded_notes(facts, warned_codes(facts.request) | codes.DRIFTING)
    return " ".join(_failure_notes(facts, codes.HAS_NAN) + doubts)
