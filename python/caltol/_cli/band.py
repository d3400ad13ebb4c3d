"""caltol band."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._files.specs import Spec
from .._inputs.arrays import Floats
from .._inputs.checks import thread_count
from .._inputs.request import make_request
from .._inputs.times import DATES, date_in_days
from .._jobs.tolerance_band import fit_band
from .._present.band_text import BandFacts, crossing_text, x_text
from .._present.formats import plain
from .._present.text import printable
from .._results.band import band_facts
from .aligned import Group, conclude, fit_groups
from .inputs import read
from .method_text import parse_method
from .report import OPEN_SIDE, bounds_open_side, spec_text
from .saving import check_outputs

if TYPE_CHECKING:
    from matplotlib.figure import Figure, SubFigure


class FittedBand(NamedTuple):
    facts: BandFacts
    points: Floats  # where its limits are given
    spec: Spec | None
    leaves: Floats | None  # the first point at which the band is outside that

    @property
    def heading(self) -> str:
        return f"{self.facts.heading} (n = {self.facts.native.n():,})"

    @property
    def size(self) -> tuple[float, float]:
        return 7.5, 4.2

    @property
    def notes(self) -> list[str]:
        return list(filter(None, [self.facts.beyond(self.points), *self.facts.notes]))

    @property
    def is_doubted(self) -> bool:
        return self.facts.is_doubted

    @property
    def verdict(self) -> str | None:
        return self.spec and ("within" if self.leaves is None else "outside")

    def verdict_lines(self) -> list[str]:
        if self.spec is None:
            return []
        facts, side = self.facts, self.facts.request.side
        line = f"Verdict: {self.verdict} the specification, {spec_text(self.spec)}"
        if self.leaves is None:
            judged = (
                "over the data's range" if len(facts.names) == 1 else "at every row of the data"
            )
            return [
                f"{line}, {judged}{' and at each point above' * bool(facts.beyond(self.points))}."
            ]
        at = zip(facts.names, self.leaves.tolist(), facts.kinds, strict=True)
        where = ", ".join(f"{printable(name)} = {crossing_text(x, kind)}" for name, x, kind in at)
        if len(facts.names) > 1 or facts.is_beyond(self.leaves[None]).any():
            return [f"{line}, at {where}."]
        floor = 0 if facts.request.transform else -math.inf
        is_open = bounds_open_side(self.spec, side, (floor, math.inf))
        start = ", the start of the data's range" * (
            float(self.leaves[0]) == facts.native.ranges()[0][0]
        )
        return [
            f"{line}. The band leaves it at {where}{start}.",
            *[OPEN_SIDE.format(side=side)] * is_open,
        ]

    def claims(self) -> list[str]:
        return self.facts.claims()

    def cells(self) -> tuple[list[str], list[list[str]], list[int]]:
        header, rows = self.facts.cells(self.points)
        if self.spec:
            header.append("verdict")
            for row, meets in zip(rows, self.facts.meets(self.points, self.spec), strict=True):
                row.append("within" if meets else "outside")
        return header, rows, [len(header) - 1] * bool(self.spec)

    def _plain_point(self, point: Floats) -> Any:
        """For JSON: a number or a date, or with several covariates a mapping by name."""
        at = zip(self.facts.names, point.tolist(), self.facts.kinds, strict=True)
        found = {name: x_text(x, kind) if kind == DATES else x for name, x, kind in at}
        return found if len(found) > 1 else next(iter(found.values()))

    def records(self) -> Iterator[dict[str, Any]]:
        facts, request = self.facts, self.facts.request
        limits, beyond = (
            facts.native.at(self.points).tolist(),
            facts.is_beyond(self.points).tolist(),
        )
        for point, (lower, upper, centre), is_beyond in zip(
            self.points, limits, beyond, strict=True
        ):
            yield plain(
                {
                    "column": facts.response,
                    "covariates": facts.names,
                    "x": self._plain_point(point),
                    "lower": lower,
                    "upper": upper,
                    "centre": centre,
                    "extrapolated": is_beyond,
                    "verdict": self.verdict,
                    "crossing": None if self.leaves is None else self._plain_point(self.leaves),
                    "spec": self.spec,
                    "n": facts.native.n(),
                    "missing": facts.left_out,
                    **{
                        name: getattr(request, name)
                        for name in ("content", "confidence", "side", "transform")
                    },
                    **{
                        name: getattr(facts, name)
                        for name in ("method", "trend", "spread", "simultaneous")
                    },
                    "assumes": f"{facts.model}; {facts.claim.brief}",
                }
            )

    def draw(self, canvas: Figure | SubFigure) -> None:
        from .._present.model_plots import plot_band

        plot_band(self.facts, canvas.subplots(), self.spec)


def _asked_points(texts: list[str], kinds: tuple[str, ...]) -> Floats:
    points = []
    for text in texts:
        parts = text.split(",") if len(kinds) > 1 else [text]
        try:
            point = [
                date_in_days(part, "--at") if kind == DATES else float(part)
                for part, kind in zip(parts, kinds, strict=True)
            ]
        except ValueError:
            point = [math.nan]
        if not np.isfinite(point).all():
            like = ",".join("2025-03-31" if kind == DATES else "12.5" for kind in kinds)
            raise ValueError(f"--at must have a value for each --x, such as {like}; got {text!r}")
        points.append(point)
    return np.array(points)


def _first_outside(facts: BandFacts, rows: Floats, asked: Floats, spec: Spec) -> Floats | None:
    """One covariate is judged over its range, and several at the data's rows; then the points."""
    if len(facts.names) == 1:
        if (crossing := facts.native.crossing(*spec)) is not None:
            return np.array([crossing])
        rows = rows[:0]
    points = np.concatenate([rows, asked])
    outside = points[~facts.meets(points, spec)]
    return outside[0] if len(outside) else None


def run(arguments: argparse.Namespace) -> int:
    request = make_request(
        arguments.content, arguments.confidence, arguments.side, transform=arguments.transform
    )
    request.native()
    method = parse_method(arguments.method, request.transform)
    options = (
        arguments.trend,
        arguments.spread,
        arguments.simultaneous,
        "omit",
        thread_count(arguments.threads),
    )
    check_outputs(arguments)
    reading, specs = read(arguments, aligned=True)
    if len({sample.column for sample in reading.samples if not sample.is_covariate}) > 1:
        raise ValueError("a band is of one column; choose it with one --column")

    def fit(group: Group) -> FittedBand:
        x, y = group.table(slice(1, None)), group.table(slice(1))
        facts = band_facts(fit_band(x, y, request, method, *options))._replace(
            method=arguments.method
        )
        points = _asked_points(arguments.at, x.kinds) if arguments.at else facts.usual_points()
        rows = x.values[~np.isnan(x.values).any(axis=1) & ~np.isnan(y.values[:, 0])]
        spec = group.specs[0]
        return FittedBand(
            facts, points, spec, _first_outside(facts, rows, points, spec) if spec else None
        )

    return conclude(arguments, reading, fit_groups(reading, specs, fit))
