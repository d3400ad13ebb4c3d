"""A region against specifications: its verdict, records and section."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from .._inputs.spec import OPEN, Spec
from .axes import Drawing
from .document import Picture, Section, Table, noted
from .judged import Judged
from .records import fields_of
from .region_plots import MOST_PAIRED, plot_region, region_size
from .region_text import RegionFacts
from .text import digits_apart, figure, printable
from .verdict import OUTSIDE, WITHIN, Verdict, open_side_line, verdict_word

Specs = Sequence[Spec | None]  # one for each column
Words = Sequence[str | None]  # the verdict on each column


def _verdict(facts: RegionFacts, specs: Specs, words: Words) -> Verdict:
    if OUTSIDE not in words:
        return Verdict(["Verdict: within the specifications, in all columns at once."], is_met=True)
    outside = (name for name, word in zip(facts.names, words, strict=True) if word == OUTSIDE)
    open_sides = {
        side
        for side, spec, reach in zip(facts.sides, specs, facts.reaches, strict=True)
        if spec and spec.bounds_open_side(side, reach)
    }
    line = f"Verdict: outside the specification of {', '.join(map(printable, outside))}."
    return Verdict([line, *map(open_side_line, sorted(open_sides))], is_met=False)


def _table(facts: RegionFacts, specs: Specs, words: Words) -> Table:
    header, rows = ["column", "lower", "upper"], []
    is_judged = any(specs)
    limits = zip(facts.native.lower(), facts.native.upper(), strict=True)
    for place, (ends, spec, word) in enumerate(zip(limits, specs, words, strict=True)):
        digits = digits_apart(ends, spec or (), facts.digits(place, ends))
        rows.append([printable(facts.names[place]), *(figure(end, digits) for end in ends)])
        if is_judged:
            rows[-1] += [str(spec or ""), word or ""]
    return Table(
        [*header, "specification", "verdict"] if is_judged else header, rows, left=(0, 3, 4)
    )


def _drawing(facts: RegionFacts, specs: Specs, words: Words) -> Drawing:
    """If the columns are too many to draw, those outside their specification come first."""
    by_doubt = sorted(range(len(words)), key=lambda place: words[place] != OUTSIDE)
    places = sorted(by_doubt[:MOST_PAIRED])
    drawn = [spec or OPEN for spec in specs] if any(specs) else None
    return Drawing(
        region_size(len(places)), lambda canvas: plot_region(facts, places, drawn, figure=canvas)
    )


def _records(
    facts: RegionFacts, specs: Specs, words: Words, word: str | None
) -> Iterator[dict[str, Any]]:
    native, size = facts.native, len(specs)
    shared = {
        "region_verdict": word,
        "n": native.n(),
        "missing": facts.left_out,
        "radius": native.radius(),
        "assumes": facts.claim.brief,
        **fields_of(facts.request, ("content", "confidence", "transform")),
        **fields_of(facts, ("method", "shape", "seed")),
    }
    covariance = native.covariance()
    by_column = {
        "column": facts.names,
        "side": facts.sides,
        "lower": native.lower(),
        "upper": native.upper(),
        "spec": specs,
        "verdict": words,
        "centre": native.centre(),
        "support": facts.supports,
        "covariance": [covariance[place * size :][:size] or None for place in range(size)],
    }
    for values in zip(*by_column.values(), strict=True):
        yield shared | dict(zip(by_column, values, strict=True))


def judge_region(facts: RegionFacts, specs: Specs) -> Judged:
    words = list(map(verdict_word, specs, facts.meets(specs)))
    word = next((word for word in (OUTSIDE, WITHIN) if word in words), None)
    drawing, notes = _drawing(facts, specs, words), facts.notes
    section = Section(
        f"{facts.heading} (n = {facts.native.n():,})",
        table=_table(facts, specs, words),
        claims=facts.claims(),
        notes=noted(notes),
        verdict=None if word is None else _verdict(facts, specs, words),
        pictures=[Picture(drawing.alone)] if len(specs) > 1 else [],
    )
    return Judged(
        section, drawing, notes, facts.is_doubted, word, list(_records(facts, specs, words, word))
    )
