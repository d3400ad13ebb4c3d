"""Tolerance intervals in words."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from .._core import Note, Status
from .._inputs.request import Future, Request
from .._inputs.spec import Spec, Specs, for_each
from .._methods.fit import Fit
from .alternatives_text import by_assumption
from .document import Section, Table, noted
from .notes import all_notes
from .text import (
    digits_apart,
    digits_for,
    figure,
    in_plural,
    percent,
    percent_reached,
    plural,
    printable,
)
from .verdict import OUTSIDE, WITHIN, Verdict, open_side_line, tally, verdict_word

_HEADINGS = {
    "two-sided": "Two-sided {} interval",
    "upper": "Upper {} limit",
    "lower": "Lower {} limit",
}
MOST_ROWS = 20
MOST_ROWS_ON_A_PAGE = 5000


def heading(request: Request) -> str:
    return _HEADINGS[request.side].format(request.kind)


def title(request: Request) -> str:
    return f"{request.kind.title()} limits"


def _new_values(request: Request, future: Future) -> str:
    if request.in_lots:
        return "a value from a new lot"
    if future.values == 1:
        return "a new value"
    return (
        f"all of {future.values} new values"
        if future.at_least == future.values
        else f"at least {future.at_least} of {future.values} new values"
    )


def _occasions(future: Future) -> str:
    return "" if future.occasions == 1 else f", on each of {future.occasions:,} occasions"


def terms(request: Request) -> str:
    if future := request.future:
        return (
            f"{percent(request.confidence)} for {_new_values(request, future)}{_occasions(future)}"
        )
    return f"{percent(request.content)} content, {percent(request.confidence)} confidence"


def limit_digits(fit: Fit) -> int:
    limits = fit.records[:MOST_ROWS]
    data = [] if fit.sample.values is None else fit.sample.values.tolist()
    return digits_for([*limits["lower"].tolist(), *limits["upper"].tolist(), *data])


def limit_text(limit: float, digits: int) -> str:
    """The text of a limit that was asked for, which is infinite only if censoring hides it."""
    return "unknown" if math.isinf(limit) else figure(limit, digits)


def limits_text(lower: float, upper: float, digits: int, request: Request) -> str:
    """The limits that were asked for; an empty string for a sample that has none."""
    limits = {"lower": lower, "upper": upper}
    return (
        ""
        if math.isnan(lower)
        else " to ".join(limit_text(limits[end], digits) for end in request.ends)
    )


def statement(fit: Fit, lower: str, upper: str) -> str:
    request, records = fit.request, fit.records
    short = fit.has(Note.below_confidence | Note.not_converged).any()
    confidence = percent(request.confidence)
    if short and fit.claim.exact and not np.isnan(records["achieved_confidence"]).all():
        confidence = percent_reached(float(np.nanmin(records["achieved_confidence"])))
    elif short or fit.claim.caveat:
        confidence = f"a nominal {confidence}"
    population, new_lot = "the population", ""
    if request.in_lots:
        population = "the population of all lots"
        new_lot = ": that is the chance for a value from a new lot"
    side = request.side
    ends = (records["lower"][0], records["upper"][0]) if fit.names is None else ()
    if ends and all(map(math.isinf, ends)):
        return "The sample says nothing of this limit."
    if side == "two-sided" and any(map(math.isinf, ends)):
        side = "upper" if math.isinf(records["lower"][0]) else "lower"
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
    if future := request.future:
        return (
            f"The chance is at least {confidence} that {_new_values(request, future)} will lie "
            f"{where}{_occasions(future)}."
        )
    share = percent(request.content)
    return f"With {confidence} confidence, at least {share} of {population} lies {where}{new_lot}."


def basis(fit: Fit) -> list[str]:
    """The method and its assumption."""
    assumed = "independent values from one population, "
    if fit.request.in_lots:
        lots, lot = (
            ("outermost lots", "an innermost lot") if fit.sample.is_nested else ("lots", "a lot")
        )
        assumed = (
            f"independent {lots} that are like the new ones, with one spread within them and "
            f"effects whose tails are {fit.claim.lots}. Within {lot} it assumes independent "
            "values, "
        )
    if fit.request.serial:
        assumed = (
            "values in time order that do not drift, and whose likeness to their neighbours "
            "fades well within the series, "
        )
    if fit.request.censoring:
        assumed += "censoring bounds that do not depend on them, "
    return [
        f"Method: {fit.label} ({fit.claim.title}).",
        f"Assumes {assumed}and {fit.claim_behind.assumption}.",
    ]


def _figures_beside(fit: Fit, digits: int) -> list[str]:
    """What else is known of one sample's limits."""
    records, request, lines = fit.records, fit.request, []
    if not math.isnan(records["parameters"][0, 0]):
        fitted = zip(fit.claim.parameters, records["parameters"][0], strict=True)
        lines.append(
            f"Fitted: {', '.join(f'{name} {figure(value, digits)}' for name, value in fitted)}."
        )
    if (pairs := fit.ranks()) is not None:
        ranks = [f"{rank:,}" for rank in pairs[0] if rank]
        lines.append(
            f"{in_plural('Rank', len(ranks))}, from the smallest value: {' and '.join(ranks)}."
        )
    if not request.is_independent:
        worth = f"worth about {records['effective_n'][0]:,} independent values"
        return [
            *lines,
            f"In time order, and {worth}."
            if request.serial
            else f"Lots: {records['n_lots'][0]:,}, {worth}.",
        ]
    if fit.claim.exact and not math.isnan(records["achieved_confidence"][0]):
        return [
            *lines,
            f"{'Chance' if request.future else 'Confidence'} reached: "
            f"{percent_reached(records['achieved_confidence'][0])}.",
        ]
    wilks = limits_text(records["wilks_lower"][0], records["wilks_upper"][0], digits, request)
    if not wilks and fit.loaded and (fit.claim.exact or records["n"][0] >= request.wilks_size):
        return lines  # the output of the command line does not keep Wilks's limits
    return [
        *lines,
        f"Distribution-free (Wilks): {wilks or f'none; it needs {request.wilks_size} values'}.",
    ]


def _one_sample(fit: Fit) -> Section:
    records, digits = fit.records, limit_digits(fit)
    if records["status"][0] != Status.ok:
        return Section(f"{heading(fit.request)}: none", claims=basis(fit))
    lower, upper = records["lower"][0], records["upper"][0]
    claim = statement(fit, figure(lower, digits), figure(upper, digits))
    claims = [claim, *_figures_beside(fit, digits), *basis(fit)]
    if not math.isnan(draws := records["effective_sample_size"][0]):
        claims.append(f"Effective sample size of the chain: {draws:,.0f}.")
    limits = limits_text(lower, upper, digits, fit.request)
    return Section(f"{heading(fit.request)}: {limits} (n = {records['n'][0]:,})", claims=claims)


def _beside_limits(fit: Fit, index: int, digits: int) -> dict[str, str]:
    """A sample's further cells in a table, by their headers."""
    records, request = fit.records, fit.request
    if request.is_independent:
        wilks = limits_text(
            records["wilks_lower"][index], records["wilks_upper"][index], digits, request
        )
        return {"Wilks": wilks if wilks and records["status"][index] == Status.ok else "-"}
    worth = {"effective n": f"{records['effective_n'][index]:,}"}
    return worth if request.serial else {"lots": f"{records['n_lots'][index]:,}", **worth}


def _many_samples(fit: Fit, names: Iterable[object], spec: Specs | None, most_rows: int) -> Section:
    records, digits, request = fit.records, limit_digits(fit), fit.request
    others = by_assumption(fit.alternatives) or {}
    header = [
        "sample",
        "n",
        "lower",
        "upper",
        *_beside_limits(fit, 0, digits),
        *(f"if {name}" for name in others),
    ]
    words, specs = verdict_words(fit, spec), for_each(spec, len(records))
    rows = []
    for index, name in zip(range(most_rows), names, strict=False):
        limits = records["lower"][index], records["upper"][index]
        own_digits = digits_apart(limits, specs[index] or (), digits)
        row = [
            printable(name),
            f"{records['n'][index]:,}",
            *(figure(limit, own_digits) for limit in limits),
        ]
        row += _beside_limits(fit, index, digits).values()
        row += (
            limits_text(pairs[index, 0], pairs[index, 1], digits, request)
            for pairs in others.values()
        )
        if words and not isinstance(spec, Spec):
            row.append(str(specs[index] or ""))
        rows.append([*row, words[index] or ""] if words else row)
    words_from = len(header)
    if words:
        header += ["verdict"] if isinstance(spec, Spec) else ["specification", "verdict"]
    claims = ["For each sample alone: " + statement(fit, "lower", "upper"), *basis(fit)]
    if more := len(records) - len(rows):
        claims.insert(0, f"... and {more:,} more; to_frame() has them all")
    return Section(
        f"{heading(request)}s for {plural(len(records), 'sample')}",
        table=Table(header, rows, left=(0, words_from, words_from + 1)),
        claims=claims,
    )


def interval_section(fit: Fit, spec: Specs | None = None, for_page: bool = False) -> Section:
    if fit.names is None:
        section = _one_sample(fit)
    else:
        section = _many_samples(
            fit, fit.names, spec, MOST_ROWS_ON_A_PAGE if for_page else MOST_ROWS
        )
    section.notes = noted(all_notes(fit))
    return section


def verdict_words(fit: Fit, spec: Specs | None) -> list[str | None]:
    """The verdict on each sample; an empty list if there is no specification."""
    if spec is None:
        return []
    are_met, have_answers = fit.meets(spec).tolist(), (fit.records["status"] == Status.ok).tolist()
    return list(map(verdict_word, for_each(spec, len(are_met)), are_met, have_answers))


def interval_verdict(
    fits: Sequence[Fit],
    specs: Collection[Spec | None],
    words: Sequence[str | None],
    is_one_sample: bool,
) -> Verdict | None:
    """The verdict on all `fits`, from the word for each limit and the distinct specifications."""
    if not any(specs):
        return None
    first, only = fits[0], next(iter(specs)) if len(specs) == 1 else None
    against = f"the specification, {only}" if only else "the specifications"
    if len(words) == 1:
        limits = first.records["lower"][0], first.records["upper"][0]
        shown = limits_text(
            *limits, digits_apart(limits, only or (), limit_digits(first)), first.request
        )
        lines = [
            f"Verdict: {words[0]} {against} (found: {shown})."
            if shown
            else f"Verdict: no answer against {against}, since there are no limits."
        ]
    else:
        lines = [f"Verdict against {against}: {tally(words)}."]
        if is_one_sample and {WITHIN, OUTSIDE} <= set(words):
            lines[0] += (
                " It depends on the method, so choose the method by its assumption, not by its "
                "verdict."
            )
    if any(fit.has(Note.contradicted).any() for fit in fits):
        lines.append("Warning: where the sample contradicts a limit, do not rely on its verdict.")
    request = first.request
    if any(spec.bounds_open_side(request.side, request.reach) for spec in specs if spec):
        lines.append(open_side_line(request.side))
    return Verdict.on(words, lines)


def _grouped_notes(notes: Iterable[tuple[str, str]]) -> list[str]:
    """Each note once, after the methods that it concerns."""
    names: dict[str, list[str]] = {}
    for name, note in notes:
        names.setdefault(note, []).append(name)
    return [f"{', '.join(who)}: {note}" for note, who in names.items()]


def skipped_notes(skipped: Mapping[str, str]) -> list[str]:
    return _grouped_notes(
        (name, f"No answer: {why.replace(f'{name} ', 'the method ')}.")
        for name, why in skipped.items()
    )


def comparison_notes(fits: Sequence[Fit], skipped: Mapping[str, str]) -> list[str]:
    notes = [(fit.label, note) for fit in fits for note in all_notes(fit)]
    return [*_grouped_notes(notes), *skipped_notes(skipped)]


def claims_by_method(fits: Iterable[Fit]) -> list[str]:
    """What each method claims and assumes, for a table that has a row for each method."""
    claims = []
    for fit in fits:
        method, assumes = basis(fit)
        claims.append(f"{method} For each row alone: {statement(fit, 'lower', 'upper')} {assumes}")
    return claims


def comparison_section(
    fits: Sequence[Fit], skipped: Mapping[str, str], spec: Spec | None
) -> Section:
    """Several methods' limits on one sample, and what each assumes."""
    first, rows = fits[0], []
    for fit in fits:
        limits = fit.records["lower"][0], fit.records["upper"][0]
        digits = digits_apart(limits, spec or (), limit_digits(first))
        figures = (figure(limit, digits) for limit in limits)
        rows.append(
            [fit.label, *figures, *map(str, verdict_words(fit, spec)), fit.claim_behind.brief]
        )
    header = ["method", "lower", "upper", *(["verdict"] if spec else []), "assumes"]
    return Section(
        f"{heading(first.request)}s: {terms(first.request)}, n = {first.records['n'][0]:,}",
        table=Table(header, rows, left=(0, 3, 4)),
        notes=comparison_notes(fits, skipped),
    )
