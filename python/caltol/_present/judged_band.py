"""A band against a specification: its verdict, records and section."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._inputs.arrays import Floats
from .._inputs.spec import Spec
from .._inputs.times import DATES
from .axes import HEIGHT, WIDTH, Drawing
from .band_plots import plot_band
from .band_text import BandFacts, crossing_text, x_text
from .document import Picture, Section, noted
from .records import fields_of
from .text import printable
from .verdict import Verdict, open_side_line, verdict_word


class JudgedBand(NamedTuple):
    """A band at some points, against any specification."""

    facts: BandFacts
    points: Floats
    spec: Spec | None
    crossing: Floats | None  # the first point at which it is outside that

    @staticmethod
    def of(facts: BandFacts, points: Floats, spec: Spec | None, rows: Floats) -> JudgedBand:
        """One covariate is judged as far as the data or the points go; several at `rows` too."""
        if spec is None:
            return JudgedBand(facts, points, spec, crossing=None)
        if len(facts.names) > 1:
            judged = np.concatenate([rows, points])
        else:
            until = max(facts.native.ranges()[0][1], points.max())
            crossing = facts.native.crossing(*spec, until)
            judged = points if crossing is None else np.array([[crossing]])
        outside = judged[~facts.meets(judged, spec)]
        return JudgedBand(facts, points, spec, crossing=outside[0] if len(outside) else None)

    @property
    def notes(self) -> list[str]:
        return list(filter(None, [self.facts.beyond(self.points), *self.facts.notes]))

    @property
    def is_doubted(self) -> bool:
        return self.facts.is_doubted

    @property
    def word(self) -> str | None:
        return verdict_word(self.spec, self.crossing is None)

    def _where_it_is_within(self) -> str:
        facts = self.facts
        where = "over the data's range" if len(facts.names) == 1 else "at every row of the data"
        return f"{where} and at each point above" if facts.beyond(self.points) else where

    def verdict(self) -> Verdict | None:
        if self.spec is None:
            return None
        facts, request = self.facts, self.facts.request
        line = f"Verdict: {self.word} the specification, {self.spec}"
        if self.crossing is None:
            return Verdict([f"{line}, {self._where_it_is_within()}."], is_met=True)
        at = zip(facts.names, self.crossing.tolist(), facts.kinds, strict=True)
        where = ", ".join(f"{printable(name)} = {crossing_text(x, kind)}" for name, x, kind in at)
        if len(facts.names) > 1 or self.crossing[0] < facts.native.ranges()[0][0]:
            return Verdict([f"{line}, at {where}."], is_met=False)
        if self.crossing[0] == facts.native.ranges()[0][0]:
            where += ", the start of the data's range"
        elif facts.is_beyond(self.crossing[None]).any():
            where += ", past the data"
        lines = [f"{line}. The band leaves it at {where}."]
        if self.spec.bounds_open_side(request.side, request.reach):
            lines.append(open_side_line(request.side))
        return Verdict(lines, is_met=False)

    def section(self) -> Section:
        facts = self.facts
        return Section(
            f"{facts.heading} (n = {facts.native.n():,})",
            table=facts.table(self.points, self.spec),
            claims=facts.claims(),
            notes=noted(self.notes),
            verdict=self.verdict(),
            pictures=[Picture(self.drawing().alone)],
        )

    def drawing(self) -> Drawing:
        return Drawing(
            (WIDTH, HEIGHT), lambda canvas: plot_band(self.facts, canvas.subplots(), self.spec)
        )

    def _plain_point(self, point: Floats) -> Any:
        """A number or a date, or with several covariates a mapping by name."""
        at = zip(self.facts.names, point.tolist(), self.facts.kinds, strict=True)
        by_name = {name: x_text(x, kind) if kind == DATES else x for name, x, kind in at}
        return by_name if len(by_name) > 1 else next(iter(by_name.values()))

    def fields(self) -> Iterator[dict[str, Any]]:
        """For a record of each point."""
        facts = self.facts
        shared = {
            "column": facts.response,
            "covariates": facts.names,
            "verdict": self.word,
            "crossing": None if self.crossing is None else self._plain_point(self.crossing),
            "spec": self.spec,
            "n": facts.native.n(),
            "n_censored": facts.native.n_censored(),
            "n_lots": facts.native.n_lots() or None,
            "missing": facts.left_out,
            "assumes": f"{facts.model}; {facts.claim.brief}",
            **fields_of(
                facts.request,
                ("content", "confidence", "side", "transform", "support", "censoring"),
            ),
            **fields_of(facts, ("method", "trend", "spread", "simultaneous")),
        }
        points = zip(
            self.points,
            facts.native.at(self.points).tolist(),
            facts.is_beyond(self.points).tolist(),
            strict=True,
        )
        for point, (lower, upper, centre), is_beyond in points:
            limits = {"lower": lower, "upper": upper, "centre": centre}
            yield {**shared, **limits, "x": self._plain_point(point), "extrapolated": is_beyond}
