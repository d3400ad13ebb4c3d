"""A shelf life against one that is claimed: its verdict, records and section."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from .axes import HEIGHT, WIDTH, Drawing
from .document import Picture, Section, noted
from .records import fields_of
from .shelf_life_plots import plot_shelf_life
from .shelf_life_text import ShelfLifeFacts
from .verdict import OUTSIDE, WITHIN, Verdict

TITLE = "Shelf life"
_SHARED = (
    "time model slope_pvalue intercept_pvalue band_time why_no_band extrapolated spec confidence "
    "poolability transform covariate allowed variance time_unit storage"
)


class JudgedShelfLife(NamedTuple):
    facts: ShelfLifeFacts
    claimed: float | None

    @property
    def notes(self) -> tuple[str, ...]:
        return self.facts.notes

    @property
    def is_doubted(self) -> bool:
        return self.facts.is_doubted

    @property
    def word(self) -> str | None:
        if self.claimed is None:
            return None
        return WITHIN if self.facts.allowed >= self.claimed else OUTSIDE

    def verdict(self) -> Verdict | None:
        if self.claimed is None:
            return None
        facts, claimed = self.facts, self.facts.at(self.claimed)
        if self.word == WITHIN:
            why = f"The shelf life reaches {claimed}"
        elif facts.is_capped:
            why = f"Q1E allows {facts.at(facts.allowed)} on these data, which is short of {claimed}"
        else:
            why = f"The shelf life is shorter than {claimed}"
        lines = [f"Verdict: {self.word}. {why}."]
        if self.word == WITHIN and facts.asks_for_unit and self.claimed > facts.covered:
            lines.append(
                "Warning: with the unit of the times, Q1E's cap may be lower; see the note."
            )
        return Verdict.on([self.word], lines)

    def section(self) -> Section:
        return Section(
            self.facts.heading,
            table=self.facts.table(),
            claims=self.facts.claims(),
            notes=noted(self.notes),
            verdict=self.verdict(),
            pictures=[
                Picture(
                    self.drawing().alone,
                    "Each lot's values and line, the limit of the mean, and the specification",
                )
            ],
        )

    def drawing(self) -> Drawing:
        return Drawing(
            (WIDTH, HEIGHT), lambda canvas: plot_shelf_life(self.facts, canvas.subplots())
        )

    def fields(self) -> Iterator[dict[str, Any]]:
        """For a record of each lot."""
        facts = self.facts
        shared = {
            **fields_of(facts, _SHARED.split()),
            "column": facts.response,
            "worst_lot": facts.lot,
            "at": self.claimed,
            "verdict": self.word,
            "missing": facts.left_out,
        }
        for line in facts.by_lot():
            yield {**line, "lot_time": line["time"], **shared}
