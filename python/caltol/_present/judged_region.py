"""A region against specifications: its verdict, records and section."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from .._inputs.spec import OPEN, Spec
from .axes import Drawing
from .document import Picture, Section, Table, noted
from .records import fields_of
from .region_plots import MOST_PAIRED, plot_region, region_size
from .region_text import RegionFacts
from .text import digits_apart, figure, printable
from .verdict import OUTSIDE, WITHIN, Verdict, open_side_line, verdict_word


class JudgedRegion(NamedTuple):
    facts: RegionFacts
    specs: Sequence[Spec | None]  # for each column

    @property
    def notes(self) -> tuple[str, ...]:
        return self.facts.notes

    @property
    def is_doubted(self) -> bool:
        return self.facts.is_doubted

    @property
    def words(self) -> list[str | None]:
        """For each column."""
        return list(map(verdict_word, self.specs, self.facts.meets(self.specs)))

    @property
    def word(self) -> str | None:
        return next((word for word in (OUTSIDE, WITHIN) if word in self.words), None)

    def verdict(self) -> Verdict | None:
        if self.word is None:
            return None
        if self.word == WITHIN:
            return Verdict(
                ["Verdict: within the specifications, in all columns at once."], is_met=True
            )
        facts = self.facts
        outside = [place for place, word in enumerate(self.words) if word == OUTSIDE]
        names = ", ".join(printable(facts.names[place]) for place in outside)
        open_sides = {
            side
            for side, spec, reach in zip(facts.sides, self.specs, facts.reaches, strict=True)
            if spec and spec.bounds_open_side(side, reach)
        }
        lines = [open_side_line(side) for side in sorted(open_sides)]
        return Verdict([f"Verdict: outside the specification of {names}.", *lines], is_met=False)

    def section(self) -> Section:
        facts, rows = self.facts, []
        header = ["column", "lower", "upper"]
        is_judged = any(self.specs)
        limits = zip(facts.native.lower(), facts.native.upper(), strict=True)
        for place, (ends, spec, word) in enumerate(
            zip(limits, self.specs, self.words, strict=True)
        ):
            digits = digits_apart(ends, spec or (), facts.digits(place, ends))
            rows.append([printable(facts.names[place]), *(figure(end, digits) for end in ends)])
            if is_judged:
                rows[-1] += [str(spec or ""), word or ""]
        return Section(
            f"{facts.heading} (n = {facts.native.n():,})",
            table=Table(
                [*header, "specification", "verdict"] if is_judged else header, rows, left=(0, 3, 4)
            ),
            claims=facts.claims(),
            notes=noted(facts.notes),
            verdict=self.verdict(),
            pictures=[Picture(self.drawing().alone)] if len(rows) > 1 else [],
        )

    def drawing(self) -> Drawing:
        """Of too many columns, it draws first those that are outside their specification."""
        words = self.words
        places = sorted(
            sorted(range(len(words)), key=lambda place: words[place] != OUTSIDE)[:MOST_PAIRED]
        )
        specs = [spec or OPEN for spec in self.specs] if any(self.specs) else None
        return Drawing(
            region_size(len(places)),
            lambda canvas: plot_region(self.facts, places, specs, figure=canvas),
        )

    def fields(self) -> Iterator[dict[str, Any]]:
        """For a record of each column."""
        facts, native, size = self.facts, self.facts.native, len(self.specs)
        shared = {
            "region_verdict": self.word,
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
            "spec": self.specs,
            "verdict": self.words,
            "centre": native.centre(),
            "support": facts.supports,
            "covariance": [covariance[place * size :][:size] or None for place in range(size)],
        }
        for values in zip(*by_column.values(), strict=True):
            yield shared | dict(zip(by_column, values, strict=True))
