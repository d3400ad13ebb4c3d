"""A fitted region."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._base.optional import data_frame
from .._inputs.arrays import Floats
from .._inputs.checks import bounds
from .._inputs.request import make_request
from .._inputs.tables import as_table, for_each_column, in_order
from .._methods.method import Method, label, resolve
from .._present.formats import FORMAT_VERSION, plain
from .._present.region_text import RegionFacts
from .model import StoredModel

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_FIELDS = (
    "n",
    "columns",
    "content",
    "confidence",
    "shape",
    "side",
    "transform",
    "seed",
    "lower",
    "upper",
)
_FIGURES = ("radius", "centre", "covariance", "achieved_confidence", "notes")


def _fixed(values: list[float]) -> Floats:
    array = np.array(values)
    array.flags.writeable = False
    return array


@dataclass(frozen=True, eq=False, repr=False)
class ToleranceRegion(StoredModel):
    """A region that holds a share of units in all their attributes at once.

    Attributes
    ----------
    n : int
        The number of rows used.
    columns : tuple or None
        Their names, if `x` had any.
    content, confidence, shape, side, method, transform, seed
        The request; `side` is a tuple if the columns' sides differ.
    """

    n: int
    columns: tuple[Any, ...] | None
    content: float
    confidence: float
    shape: str
    side: str | tuple[str, ...]
    method: str | Method
    transform: str | None
    seed: int
    _state: Floats = field(repr=False)  # that of caltol::Region
    _given: int = field(repr=False)
    _shown: Floats = field(repr=False)  # some rows

    @cached_property
    def _native(self) -> _core.Region:
        return _core.Region(self._state)

    @property
    def lower(self) -> Floats:
        """For each column, the limit of the box or of the ellipsoid's bounding box."""
        return _fixed(self._native.lower())

    @property
    def upper(self) -> Floats:
        """As `lower`. An open side is infinite."""
        return _fixed(self._native.upper())

    @property
    def radius(self) -> float:
        """The greatest distance inside: Mahalanobis's, or for a box the largest coordinate."""
        return self._native.radius()

    @property
    def centre(self) -> Floats:
        """The mean from which distances are measured; with the transform, of the logarithms."""
        return _fixed(self._native.centre())

    @property
    def covariance(self) -> Floats | None:
        """An ellipsoid's, on the scale of `centre`; None for a box."""
        found = _fixed(self._native.covariance())
        return found.reshape(math.isqrt(found.size), -1) if found.size else None

    @property
    def achieved_confidence(self) -> float | None:
        """The exact confidence of Wilks's region; None for the others."""
        reached = self._native.achieved_confidence()
        return None if math.isnan(reached) else reached

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before trusting the region."""
        return region_facts(self).notes

    def contains(self, points: Any) -> Any:
        """Whether a point, or each row of many, lies inside. One with a missing value does not.

        A frame's columns are matched by name, if the region has names.
        """
        if hasattr(points, "keys") and not hasattr(type(points), "columns") and self.columns:
            if lacking := [name for name in self.columns if name not in dict(points)]:
                raise ValueError(f"points has no column {lacking[0]!r}")
            points = np.array([points[name] for name in self.columns], object).T
        table = in_order(as_table(points, "points"), self.columns, "points")
        if len(table.shape) == 2:
            return self._native.contains(table.values)
        return self._native.contains(table.values.T).item()

    def _specs(self, low: Any, high: Any) -> list[tuple[float, float]]:
        names = region_facts(self).names
        ends = (
            for_each_column(name, end, self.columns, len(names), None)
            for name, end in (("low", low), ("high", high))
        )
        return [
            bounds(f"the specification of {name!r}", spec)
            for name, *spec in zip(names, *ends, strict=True)
        ]

    def within(self, low: Any = None, high: Any = None) -> bool:
        """Whether the whole region lies inside a specification.

        Each of `low` and `high` is one bound for all columns, one for each, or a dict by name. None
        leaves a bound open, and an open side meets no finite bound.
        """
        return self._native.within(*np.transpose(self._specs(low, high)))

    def summary(self) -> str:
        """The limits, what they claim, and the assumption behind it."""
        return region_facts(self).summary()

    def to_dict(self) -> dict[str, Any]:
        """The region in types that JSON can hold; an open limit is None."""
        return {
            "format_version": FORMAT_VERSION,
            "method": label(self.method, self.transform),
            **{name: plain(getattr(self, name)) for name in (*_FIELDS, *_FIGURES)},
        }

    def to_frame(self) -> "DataFrame":
        """A pandas frame with a row for each column of the data."""
        facts = region_facts(self)
        limits = {"lower": self.lower.copy(), "upper": self.upper.copy(), "side": facts.sides}
        frame: DataFrame = data_frame(limits, list(facts.names))
        return frame.assign(
            n=self.n,
            shape=self.shape,
            method=facts.method,
            content=self.content,
            confidence=self.confidence,
        )

    def plot(
        self, ax: "Axes | None" = None, *, spec: tuple[Any, Any] | None = None, columns: Any = None
    ) -> Any:
        """Draw each pair of columns with the region, and a specification ``(low, high)``.

        `columns` chooses some, by name or number. One pair is drawn on `ax`, and returns its Axes;
        more make a figure of their own, and return that.
        """
        from .._present.model_plots import plot_region

        facts = region_facts(self)
        specs = None if spec is None else self._specs(*spec)
        return plot_region(facts, facts.places(columns), specs, ax)


def region_facts(region: ToleranceRegion) -> RegionFacts:
    count = region._shown.shape[1]
    return RegionFacts(
        region._native,
        make_request(region.content, region.confidence, "upper", transform=region.transform),
        label(region.method, region.transform),
        resolve(region.method, region.transform)._claim(),
        region.shape,
        region.columns or tuple(range(count)),
        (region.side,) * count if isinstance(region.side, str) else region.side,
        region.seed,
        region._given - region.n,
        region._shown,
    )
