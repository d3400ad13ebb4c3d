"""A band against a specification: its verdict, records and section."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._inputs.arrays import Floats
from .._inputs.spec import Spec
from .._inputs.times import DATES
from .axes import HEIGHT, WIDTH, Drawing
from .band_plots import plot_band
from .band_text import BandFacts, crossing_text, x_text
from .document import Picture, Section, noted
from .judged import Judged
from .records import fields_of
from .text import printable
from .verdict import Verdict, open_side_line, verdict_word


def _first_outside(facts: BandFacts, points: Floats, spec: Spec, rows: Floats) -> Floats | None:
    """The first point at which the band is outside the specification, if there is one.

    One covariate is searched as far as the data or `points` go. Several are tried at `rows` too.
    """
    if len(facts.names) > 1:
        judged = np.concatenate([rows, points])
    else:
        until = max(facts.native.ranges()[0][1], points.max())
        crossing = facts.native.crossing(*spec, until)
        judged = points if crossing is None else np.array([[crossing]])
    outside = judged[~facts.meets(judged, spec)]
    return outside[0] if len(outside) else None


def _verdict(facts: BandFacts, points: Floats, spec: Spec, crossing: Floats | None) -> Verdict:
    request, start = facts.request, facts.native.ranges()[0][0]
    line = f"Verdict: {verdict_word(spec, crossing is None)} the specification, {spec}"
    if crossing is None:
        where = "over the data's range" if len(facts.names) == 1 else "at every row of the data"
        also = " and at each point above" if facts.beyond(points) else ""
        return Verdict([f"{line}, {where}{also}."], is_met=True)
    at = zip(facts.names, crossing.tolist(), facts.kinds, strict=True)
    where = ", ".join(f"{printable(name)} = {crossing_text(x, kind)}" for name, x, kind in at)
    if len(facts.names) > 1 or crossing[0] < start:
        return Verdict([f"{line}, at {where}."], is_met=False)
    if crossing[0] == start:
        where += ", the start of the data's range"
    elif facts.is_beyond(crossing[None]).any():
        where += ", past the data"
    lines = [f"{line}. The band leaves it at {where}."]
    if spec.bounds_open_side(request.side, request.reach):
        lines.append(open_side_line(request.side))
    return Verdict(lines, is_met=False)


def _plain_point(facts: BandFacts, point: Floats) -> Any:
    """A number or a date, or with several covariates a mapping by name."""
    at = zip(facts.names, point.tolist(), facts.kinds, strict=True)
    by_name = {name: x_text(x, kind) if kind == DATES else x for name, x, kind in at}
    return by_name if len(by_name) > 1 else next(iter(by_name.values()))


def _records(
    facts: BandFacts, points: Floats, spec: Spec | None, crossing: Floats | None
) -> Iterator[dict[str, Any]]:
    shared = {
        "column": facts.response,
        "covariates": facts.names,
        "verdict": verdict_word(spec, crossing is None),
        "crossing": None if crossing is None else _plain_point(facts, crossing),
        "spec": spec,
        "n": facts.native.n(),
        "n_censored": facts.native.n_censored(),
        "n_lots": facts.native.n_lots() or None,
        "missing": facts.left_out,
        "assumes": f"{facts.model}; {facts.claim.brief}",
        **fields_of(
            facts.request, ("content", "confidence", "side", "transform", "support", "censoring")
        ),
        **fields_of(facts, ("method", "trend", "spread", "simultaneous")),
    }
    at = zip(
        points, facts.native.at(points).tolist(), facts.is_beyond(points).tolist(), strict=True
    )
    for point, (lower, upper, centre), is_beyond in at:
        limits = {"lower": lower, "upper": upper, "centre": centre}
        yield {**shared, **limits, "x": _plain_point(facts, point), "extrapolated": is_beyond}


def judge_band(facts: BandFacts, points: Floats, spec: Spec | None, rows: Floats) -> Judged:
    """The band at `points`. `rows` are the covariates of its data."""
    crossing = None if spec is None else _first_outside(facts, points, spec, rows)
    notes = list(filter(None, [facts.beyond(points), *facts.notes]))
    drawing = Drawing((WIDTH, HEIGHT), lambda canvas: plot_band(facts, canvas.subplots(), spec))
    section = Section(
        f"{facts.heading} (n = {facts.native.n():,})",
        table=facts.table(points, spec),
        claims=facts.claims(),
        notes=noted(notes),
        verdict=None if spec is None else _verdict(facts, points, spec, crossing),
        pictures=[Picture(drawing.alone)],
    )
    word = verdict_word(spec, crossing is None)
    return Judged(
        section,
        drawing,
        notes,
        facts.is_doubted,
        word,
        list(_records(facts, points, spec, crossing)),
    )
