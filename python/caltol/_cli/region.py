"""caltol region."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from .._files.specs import Spec
from .._inputs.checks import seed_value, thread_count
from .._inputs.request import make_request
from .._jobs.tolerance_region import fit_region
from .._present.formats import plain
from .._present.model_plots import MOST_PAIRED, plot_region, region_size
from .._present.region_text import RegionFacts
from .._present.text import digits_apart, figure, plural, printable
from .._results.region import region_facts
from .aligned import Group, conclude, fit_groups
from .findings import OPEN
from .inputs import read
from .method_text import parse_method
from .report import OPEN_SIDE, bounds_open_side, spec_text
from .saving import check_outputs

if TYPE_CHECKING:
    from matplotlib.figure import Figure, SubFigure


class Limit(NamedTuple):
    column: str
    side: str
    lower: float
    upper: float
    spec: Spec | None
    verdict: str | None


class FittedRegion(NamedTuple):
    facts: RegionFacts
    limits: list[Limit]

    @property
    def heading(self) -> str:
        return f"{self.facts.heading} (n = {self.facts.native.n():,})"

    @property
    def size(self) -> tuple[float, float]:
        return region_size(min(len(self.limits), MOST_PAIRED))

    @property
    def notes(self) -> tuple[str, ...]:
        return self.facts.notes

    @property
    def is_doubted(self) -> bool:
        return self.facts.is_doubted

    @property
    def verdict(self) -> str | None:
        verdicts = {one.verdict for one in self.limits}
        return next((word for word in ("outside", "within") if word in verdicts), None)

    def verdict_lines(self) -> list[str]:
        if self.verdict is None:
            return []
        outside = [one for one in self.limits if one.verdict == "outside"]
        if not outside:
            return ["Verdict: within the specifications, in all columns at once."]
        floor = 0 if self.facts.request.transform else -math.inf
        open_sides = {
            one.side
            for one in outside
            if one.spec and bounds_open_side(one.spec, one.side, (floor, math.inf))
        }
        return [
            "Verdict: outside the specification of "
            f"{', '.join(printable(one.column) for one in outside)}.",
            *(OPEN_SIDE.format(side=side) for side in sorted(open_sides)),
        ]

    def claims(self) -> list[str]:
        return self.facts.claims()

    def cells(self) -> tuple[list[str], list[list[str]], list[int]]:
        rows = []
        for place, one in enumerate(self.limits):
            digits = digits_apart((one.lower, one.upper), one.spec or (), self.facts.digits(place))
            judged = [spec_text(one.spec) if one.spec else "", one.verdict or ""] * bool(
                self.verdict
            )
            rows.append(
                [
                    printable(one.column),
                    figure(one.lower, digits),
                    figure(one.upper, digits),
                    *judged,
                ]
            )
        return (
            ["column", "lower", "upper", "specification", "verdict"][: len(rows[0])],
            rows,
            [0, 3, 4],
        )

    def records(self) -> Iterator[dict[str, Any]]:
        facts, native, size = self.facts, self.facts.native, len(self.limits)
        centre, covariance = native.centre(), native.covariance()
        for place, one in enumerate(self.limits):
            yield plain(
                {
                    **one._asdict(),
                    "region_verdict": self.verdict,
                    "n": native.n(),
                    "missing": facts.left_out,
                    **{
                        name: getattr(facts.request, name)
                        for name in ("content", "confidence", "transform")
                    },
                    **{name: getattr(facts, name) for name in ("method", "shape", "seed")},
                    "radius": native.radius(),
                    "centre": centre[place],
                    "covariance": covariance[place * size :][:size] or None,
                    "assumes": facts.claim.brief,
                }
            )

    def draw(self, canvas: Figure | SubFigure) -> None:
        """Of too many columns, it draws first those that are outside their specification."""
        places = sorted(
            range(len(self.limits)), key=lambda place: self.limits[place].verdict != "outside"
        )
        specs = [one.spec or OPEN for one in self.limits] if self.verdict else None
        plot_region(self.facts, sorted(places[:MOST_PAIRED]), specs, None, canvas)


def run(arguments: argparse.Namespace) -> int:
    request = make_request(
        arguments.content, arguments.confidence, "two-sided", transform=arguments.transform
    )
    request.native()
    method = parse_method(arguments.method, request.transform)
    controls = "omit", seed_value(arguments.seed), thread_count(arguments.threads)
    check_outputs(arguments)
    if len(arguments.column) < 2 and not arguments.specs:
        raise ValueError("a region needs a --column for each attribute, and at least two")
    reading, specs = read(arguments, aligned=True)
    columns, sides = reading.columns, arguments.side or ["two-sided"]
    if len(set(columns)) < max(2, len(columns)):
        raise ValueError(
            f"a region needs at least two columns, each once; got {', '.join(columns)}"
        )
    if len(sides) not in (1, len(columns)):
        raise ValueError(
            f"--side is given {len(sides)} times, for {plural(len(columns), 'column')}; give it "
            "once, or once for each --column in their order"
        )

    def fit(group: Group) -> FittedRegion:
        side = sides if len(sides) > 1 else sides[0]
        found = fit_region(
            group.table(slice(None)), request, method, arguments.shape, side, *controls
        )
        facts = region_facts(found)._replace(method=arguments.method)
        meets = facts.meets([spec or OPEN for spec in group.specs])
        verdicts = [
            spec and ("within" if met else "outside")
            for spec, met in zip(group.specs, meets, strict=True)
        ]
        ends = found.lower.tolist(), found.upper.tolist()
        return FittedRegion(
            facts, list(map(Limit, columns, facts.sides, *ends, group.specs, verdicts))
        )

    return conclude(arguments, reading, fit_groups(reading, specs, fit))
