"""Limits applied to new values."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._base.optional import data_frame
from .._base.stored import public
from .._core import Verdict
from .._inputs.arrays import Floats
from .._inputs.new_values import NewValues
from .._present.applied_text import (
    VERDICTS,
    AppliedFacts,
    Tallies,
    applied_document,
    applied_notes,
)
from .._present.axes import new_axes, new_figure
from .._present.document import Document
from .._present.interval_text import MOST_ROWS, MOST_ROWS_ON_A_PAGE
from .._present.records import Record, fields_of, make_record
from .._present.run_charts import Chart, charts_drawing, draw_chart
from .applicable import Applicable
from .result import Result, shown_part

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_OF_SAVING = (
    "version",
    "model",
    "unit",
    "covariate_units",
)  # fields that equal limits may differ in
_FIGURES = ("n", "n_outside", "n_unknown", "n_allowed", "pvalue", "beyond_chance")


class ModelResult(Applicable):
    """Limits that hold the state of their C++ object. That state has its own version."""

    _state: Floats

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        own, others = (one.to_dict() | dict.fromkeys(_OF_SAVING) for one in (self, other))
        return np.array_equal(self._state, other._state, equal_nan=True) and own == others

    def __hash__(self) -> int:
        return hash((np.nan_to_num(self._state) + 0.0).tobytes())


def with_unit(limits: Applicable, unit: Any) -> Applicable:
    """A copy that has this unit, or these by column."""
    return limits._with_unit(unit)


def checked_units(units: list[Any]) -> tuple[str | None, ...]:
    if odd := [unit for unit in units if not isinstance(unit, str | None)]:
        raise TypeError(f"unit must be text, such as 'mg/L', or a dict by column; got {odd[0]!r}")
    return tuple(unit or None for unit in units)


def chart_of(
    name: str, new: NewValues, verdicts: NDArray[np.uint8], rows: NDArray[np.intp], **drawn: Any
) -> Chart:
    """The chart of one sample's flat values: some of all, and some of those that are outside.

    `drawn` has the other fields of a chart. Any that is an array has an element for each value.
    """
    present = np.flatnonzero((verdicts != Verdict.missing) & (verdicts != Verdict.no_limits))
    outside = np.flatnonzero(verdicts == Verdict.outside)
    kept = np.union1d(present[shown_part(len(present))], outside[shown_part(len(outside))])
    arrays = {
        "rows": rows,
        "values": new.values,
        "verdicts": verdicts,
        "below_bound": False if new.below_bound is None else new.below_bound,
        "above_bound": False if new.above_bound is None else new.above_bound,
        **drawn,
    }
    fields: dict[str, Any] = {
        key: own if isinstance(own, str) else np.broadcast_to(own, verdicts.shape)[kept]
        for key, own in arrays.items()
    }
    return Chart(name, len(present), **fields)


@public
@dataclass(frozen=True, eq=False, repr=False)
class Applied(Result):
    """Where new values lie against limits, and whether more are outside than the claim allows.

    `inside` and `verdicts` are shaped as the values were given. The other figures have the shape
    of the limits: plain for one sample, a band or a region, and read-only arrays for many samples.

    Attributes
    ----------
    limits
        The interval, band or region that was applied.
    unknown_labels : dict
        For each label or column that has no limits, the count of its values.
    """

    limits: Any
    unknown_labels: dict[Any, int]
    _verdicts: NDArray[np.uint8] = field(repr=False)
    _tallies: Tallies = field(repr=False)
    _charts: tuple[dict[str, Any], ...] = field(repr=False)  # the fields of each Chart
    _cautions: tuple[str, ...] = field(default=(), repr=False)

    @cached_property
    def _facts(self) -> AppliedFacts:
        counts = np.bincount(self._verdicts.ravel(), minlength=len(VERDICTS)).tolist()
        return AppliedFacts(
            self.limits._words(),
            self._tallies,
            dict(enumerate(counts)),
            self.unknown_labels,
            self._cautions,
            [Chart(**chart) for chart in self._charts],
        )

    def _document(self, spec: None, for_page: bool) -> Document:
        if spec is not None:
            raise ValueError("spec cannot be given for an Applied, which is judged by its limits")
        return applied_document(self._facts, MOST_ROWS_ON_A_PAGE if for_page else MOST_ROWS)

    def _figure(self, name: str) -> Any:
        figure, shape = self._tallies[name], self.limits._index.shape
        figure = figure.view(np.intp) if figure.dtype.kind == "u" else figure
        return figure.reshape(shape) if shape else figure.item()

    @property
    def inside(self) -> Any:
        """For each value, whether it is known to be inside."""
        inside = self._verdicts == Verdict.inside
        return inside if inside.ndim else bool(inside)

    @property
    def verdicts(self) -> Any:
        """For each value: "inside", "outside", "unknown", "missing" or "no limits"."""
        return np.array(list(VERDICTS.values()), object)[self._verdicts]

    @property
    def groups(self) -> NDArray[Any] | None:
        """The labels of the samples, which are the `groups` of the limits."""
        labels: NDArray[Any] | None = self.limits._index.labels
        return labels

    @property
    def n(self) -> Any:
        """For each sample, how many new values it has that are not missing."""
        return self._figure("n")

    @property
    def n_outside(self) -> Any:
        """For each sample, how many of those are known to be outside."""
        return self._figure("n_outside")

    @property
    def n_unknown(self) -> Any:
        """For each sample, how many are known to be neither inside nor outside."""
        return self._figure("n_unknown")

    @property
    def n_allowed(self) -> Any:
        """For each sample, how many are outside on average if the limits just keep their claim."""
        return self._figure("n_allowed")

    @property
    def pvalue(self) -> Any:
        """For each sample, the chance that so many or more would then be outside.

        It is NaN for a sample that has no new values, or no limits.
        """
        return self._figure("pvalue")

    @property
    def beyond_chance(self) -> Any:
        """For each sample, whether `pvalue` is under 0.05: the sign that a process has moved."""
        return self._figure("beyond_chance")

    @property
    def notes(self) -> tuple[str, ...]:
        """What could not be judged, and why. The limits have their own notes."""
        return applied_notes(self._facts)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Applied):
            return NotImplemented
        return bool(self.limits == other.limits) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self._verdicts.tobytes())

    def to_dict(self) -> Record:
        """The result in types that JSON can hold."""
        unknown = [{"label": label, "n": n} for label, n in self.unknown_labels.items()]
        own = fields_of(self, ("groups", *_FIGURES, "notes", "verdicts"))
        columns = self.limits._index.columns
        return make_record(
            {"kind": "applied", "columns": columns, "unknown_labels": unknown, **own}
        )

    def to_frame(self) -> "DataFrame":
        """A pandas frame with a row for each sample, indexed as that of the limits is."""
        columns = {name: np.ravel(self._figure(name)).copy() for name in _FIGURES}
        frame: DataFrame = data_frame(columns, *self.limits._index.sample_labels())
        return frame

    def plot(self, ax: "Axes | None" = None) -> Any:
        """Draw a run chart against the limits, for each of up to 12 samples that are most in doubt.

        One chart is drawn on `ax`, and returns its Axes; more make a figure, and return that.
        """
        charts = self._facts.charts
        drawing = charts_drawing(charts)
        if len(charts) == 1:
            return draw_chart(new_axes(ax), charts[0])
        if ax is not None:
            raise ValueError("ax can hold one chart; apply the limits to one sample's values")
        drawing.draw_on(figure := new_figure(drawing.size))
        return figure


def applied_by(
    limits: Applicable,
    found: tuple[NDArray[np.uint8], Tallies],
    shape: tuple[int, ...],
    charts: list[Chart],
    unknown_labels: dict[Any, int] | None = None,
    cautions: tuple[str, ...] = (),
) -> Applied:
    """`found` is from the core, and `shape` is that of the values."""
    verdicts, tallies = found
    verdicts.flags.writeable = tallies.flags.writeable = False
    drawn = tuple(chart._asdict() for chart in charts if chart.total)
    return Applied(limits, unknown_labels or {}, verdicts.reshape(shape), tallies, drawn, cautions)


def applied_facts(applied: Applied) -> AppliedFacts:
    """The plain data that the words, tables and plots of applied limits are made from."""
    return applied._facts


def verdict_codes(applied: Applied) -> NDArray[np.uint8]:
    """Each value's caltol::Verdict."""
    return applied._verdicts
