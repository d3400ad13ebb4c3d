"""A shelf life in words."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import NDArray

from .._base import codes
from .._inputs.arrays import Floats
from .._inputs.spec import Spec
from .._methods.family_check import LEVEL
from .band_text import BandFacts, crossing_text
from .check_text import pvalue_statement
from .document import Table
from .notes import left_out_rows
from .text import digits_for, figure, percent, plural, printable

_LEAST_LOTS = 3  # that ICH Q1A(R2) asks for
_MOST_EXTRAPOLATION = 2  # times the period that the data cover, in ICH Q1E


@dataclass(frozen=True)
class ShelfLifeFacts:
    model: str
    slope_pvalue: float | None
    intercept_pvalue: float | None
    confidence: float
    poolability: float
    transform: str | None
    spec: Spec
    lines: NDArray[Any]  # a caltol::LotLine for each lot
    lots: list[Any]  # their labels
    worst: int
    first: float  # the least time in the data
    curvature_pvalue: float
    band: BandFacts | None
    why_no_band: str
    covariate: Any
    response: Any
    kind: str
    left_out: int
    shown: Floats  # some rows of x and y
    shown_lots: NDArray[Any] | None

    @property
    def time(self) -> float:
        return float(self.lines["time"][self.worst])

    @property
    def lot(self) -> Any:
        return None if self.model == "pooled" or math.isinf(self.time) else self.lots[self.worst]

    @property
    def last(self) -> float:
        """The latest time in the data."""
        return float(self.lines["last"].max())

    @property
    def covered(self) -> float:
        """The latest time in the data behind the line that sets the shelf life."""
        return self.last if self.lot is None else float(self.lines["last"][self.worst])

    @property
    def extrapolated(self) -> bool:
        return self.covered < self.time < math.inf

    def is_past_the_cap(self, time: float) -> bool:
        return time > _MOST_EXTRAPOLATION * self.covered

    @property
    def _at_the_start(self) -> str:
        return (
            "at the start" if self.first == 0 else f"at the first time seen, {self.at(self.first)}"
        )

    @property
    def furthest(self) -> float:
        """How far the band's time is sought."""
        return max(_MOST_EXTRAPOLATION * self.last, self.time if self.time < math.inf else 0)

    @cached_property
    def band_time(self) -> float | None:
        if self.band is None:
            return None
        crossing = self.band.native.crossing(*self.spec, self.furthest)
        if crossing is None:
            return math.inf
        return 0.0 if crossing == self.band.native.ranges()[0][0] else crossing

    def at(self, time: float) -> str:
        return f"{printable(self.covariate)} = {crossing_text(time, self.kind)}"

    def by_lot(self) -> list[dict[str, Any]]:
        names = ("n", "last", "intercept", "slope", "time")
        return [
            {"lot": lot, **{name: line[name].item() for name in names}}
            for lot, line in zip(self.lots, self.lines, strict=True)
        ]

    @property
    def heading(self) -> str:
        found = {0: "none", math.inf: "no end"}.get(self.time) or self.at(self.time)
        return f"Shelf life by ICH Q1E: {found} (n = {self.lines['n'].sum():,})"

    def table(self) -> Table:
        digits = digits_for(
            [*self.lines["intercept"], *self.lines["intercept"] + self.lines["slope"] * self.last]
        )
        rows = [
            [
                "all" if line["lot"] is None else printable(line["lot"]),
                f"{line['n']:,}",
                figure(line["last"]),
                figure(line["intercept"], digits),
                figure(line["slope"], 4),
                "never" if math.isinf(line["time"]) else figure(line["time"]),
            ]
            for line in self.by_lot()
        ]
        line_of = ["log intercept", "log slope"] if self.transform else ["intercept", "slope"]
        return Table(["lot", "n", "last seen", *line_of, "time"], rows)

    def _of_the_mean(self) -> str:
        mean = "geometric mean" if self.transform else "mean"
        whose = (
            f"the {mean} of this lot"
            if len(self.lots) == 1
            else f"the {mean} of each of these lots"
        )
        sure = f"{percent(self.confidence)} confidence"
        if self.time == 0:
            whose = whose if self.lot is None else f"the {mean} of lot {printable(self.lot)}"
            return (
                f"Even {self._at_the_start}, {whose} cannot be shown with {sure} to meet the "
                f"specification, {self.spec}."
            )
        if math.isinf(self.time):
            return (
                f"With {sure}, {whose} moves away from the specification's bound, {self.spec}, so "
                "this attribute does not limit the shelf life."
            )
        set_by = "" if self.lot is None else f" Lot {printable(self.lot)} sets that."
        return (
            f"With {sure}, {whose} meets the specification, {self.spec}, until "
            f"{self.at(self.time)}.{set_by}"
        )

    def _extrapolation(self) -> list[str]:
        last = self.covered
        if not 0 < self.time < math.inf:
            return []
        seen = "the data end" if self.lot is None else "that lot's data end"
        if self.time <= last:
            return [f"That is no extrapolation: {seen} at {self.at(last)}."]
        return [
            f"That extrapolates by {crossing_text(self.time - last, self.kind)}: {seen} at "
            f"{self.at(last)}."
        ]

    def _of_units(self) -> str:
        if self.band is None or self.band_time is None:
            return f"There is no tolerance band to set beside it: {self.why_no_band}."
        request = self.band.request
        whose = (
            "a new lot"
            if self.band.native.n_lots()
            else "these lots"
            if len(self.lots) > 1
            else "this lot"
        )
        units = f"{percent(request.content)} of the units of {whose}"
        sure = f"{percent(request.confidence)} confidence"
        band = f"Tolerance band ({self.band.method})"
        if self.band_time == 0:
            return (
                f"{band}: even {self._at_the_start}, {units} cannot be shown with {sure} to meet "
                "it."
            )
        until = (
            f"at least until {self.at(self.furthest)}"
            if math.isinf(self.band_time)
            else f"until {self.at(self.band_time)}"
        )
        beyond = ", which is past the data" if self.band_time > self.last else ""
        return f"{band}: with {sure}, at least {units} meet it {until}{beyond}."

    def _model(self) -> str:
        if self.slope_pvalue is None:
            return "Model: one line, for one lot."
        tests = f"equal slopes, {pvalue_statement(self.slope_pvalue)}"
        if self.intercept_pvalue is not None:
            tests += f"; equal levels, {pvalue_statement(self.intercept_pvalue)}"
        lines = {
            "pooled": "one line for all lots",
            "common-slope": "a common slope, and a level for each lot",
            "separate": "a separate line for each lot",
        }[self.model]
        return f"Model: {lines}, by tests at {self.poolability:g} ({tests})."

    def claims(self) -> list[str]:
        of_what = " for the logarithms" if self.transform else ""
        return [
            " ".join([self._of_the_mean(), *self._extrapolation()]),
            self._of_units(),
            "Q1E's time is about the mean of the lots that were studied. It says nothing of single "
            "units, or of a new lot: those are what a tolerance band in lots is about.",
            self._model(),
            f"Assumes straight lines{of_what}, and independent normal errors of one spread along "
            "each.",
        ]

    @property
    def is_doubted(self) -> bool:
        return self.curvature_pvalue < LEVEL

    @property
    def notes(self) -> tuple[str, ...]:
        notes = []
        if self.extrapolated:
            too_far = ", and too far for them to support" if self.is_past_the_cap(self.time) else ""
            notes.append(
                f"The time is past the data{too_far}. Q1E allows at most twice the period that "
                "they cover, and at most 12 months beyond it, and less without supporting data."
            )
        if self.is_doubted:
            notes.append(
                f"The values bend along x ({pvalue_statement(self.curvature_pvalue)}), so "
                "straight lines do not fit, and both times are in doubt."
            )
        if self.band and self.spec.low == 0 and self.band.native.has(codes.BAND_BELOW_ZERO):
            notes.append(
                "The band's lower limit is negative, and so outside. If no value can be, leave "
                "the low bound open."
            )
        if len(self.lots) < _LEAST_LOTS:
            notes.append(
                f"The study has {plural(len(self.lots), 'lot')}, and ICH Q1A(R2) asks for at "
                f"least {_LEAST_LOTS}."
            )
        exact = [
            printable(lot)
            for lot, line in zip(self.lots, self.lines, strict=True)
            if line["margin"] <= 1e-9 * abs(line["intercept"])
        ]
        if exact:
            notes.append(
                f"The values of lot {', '.join(exact)} lie exactly on a line, so its limit has no "
                "margin."
            )
        if self.band and self.band.native.has(codes.BAND_FEW_LOTS):
            notes.append(
                "Under 5 lots say little of a new one: more lots, not more values, would "
                "lengthen the band's time."
            )
        return (*notes, *left_out_rows(self.left_out))
