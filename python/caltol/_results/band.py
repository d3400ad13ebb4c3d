"""A fitted band."""

import warnings
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._base.errors import CoverageWarning
from .._base.optional import data_frame
from .._inputs.arrays import Floats
from .._inputs.checks import Bounds, bounds
from .._inputs.request import make_request
from .._inputs.tables import as_table, in_order
from .._inputs.times import DATES, as_given
from .._methods.method import Method, label, resolve
from .._present.band_text import BandFacts
from .._present.formats import FORMAT_VERSION, plain
from .model import StoredModel

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_ASKED = ("content", "confidence", "side", "trend", "spread", "simultaneous", "transform")


@dataclass(frozen=True, eq=False, repr=False)
class ToleranceBand(StoredModel):
    """Tolerance limits that move with x. ``lower, upper = band(x)`` gives them anywhere.

    Attributes
    ----------
    n : int
        The number of rows used.
    content, confidence, side, method, trend, spread, simultaneous, transform
        The request; `spread` is the one that was fitted.
    covariates : tuple or None
        Their names, if `x` had any.
    """

    n: int
    content: float
    confidence: float
    side: str
    method: str | Method
    trend: str | int
    spread: str
    simultaneous: bool
    transform: str | None
    covariates: tuple[Any, ...] | None
    _state: Floats = field(repr=False)  # that of caltol::Band
    _kinds: tuple[str, ...] = field(repr=False)
    _response: Any = field(repr=False)  # the name of y
    _given: int = field(repr=False)
    _shown: Floats = field(repr=False)  # some rows of x and y

    @cached_property
    def _native(self) -> _core.Band:
        return _core.Band(self._state)

    def _points(self, x: Any) -> tuple[Floats, tuple[int, ...]]:
        """A row for each, and the shape of their limits. It warns of any outside the data."""
        if self._kinds == (DATES,) and np.asarray(x).dtype.kind == "U":
            x = np.asarray(x, "datetime64[us]")
        table = as_table(x, with_times=True)
        if len(table.kinds) > 1:
            table = in_order(table, self.covariates, "x")
        points, kinds, shape = table.values, table.kinds, table.shape[:1]
        if len(self._kinds) > 1 and table.shape == (len(self._kinds),):
            points, kinds, shape = points.T, kinds * len(points), ()
        if len(kinds) != len(self._kinds):
            raise ValueError(
                f"x must have a column for each of the band's covariates, {len(self._kinds)}; got "
                f"shape {table.shape}"
            )
        if kinds != self._kinds and len(points):
            raise TypeError(
                f"x must hold {' and '.join(self._kinds)}, as it did in the fit; got "
                f"{' and '.join(kinds)}"
            )
        if warning := band_facts(self).beyond(points):
            warnings.warn(warning, CoverageWarning, stacklevel=3)
        return points, shape

    def __call__(self, x: Any) -> tuple[Any, Any]:
        """The limits at a point or at many; an open side is infinite.

        Outside the data's range the model is extrapolated, with a `CoverageWarning`.
        """
        points, shape = self._points(x)
        lower, upper, _ = self._native.at(points).T
        return (lower, upper) if shape else (lower.item(), upper.item())

    @property
    def x_range(self) -> Any:
        """The least and greatest x in the data; with several covariates, a pair for each."""
        ranges = zip(self._native.ranges(), self._kinds, strict=True)
        pairs = tuple((as_given(low, kind), as_given(high, kind)) for (low, high), kind in ranges)
        return pairs if len(pairs) > 1 else pairs[0]

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before trusting the band."""
        return band_facts(self).notes

    def crossing(self, low: float | None = None, high: float | None = None) -> Any:
        """The first x in the data's range at which the band leaves a specification, or None.

        None leaves a bound open. An open side meets no finite bound, and so leaves at once.
        """
        found = self._native.crossing(*bounds("the specification", (low, high)))
        return None if found is None else as_given(found, self._kinds[0])

    def summary(self) -> str:
        """The limits at some points, what they claim, and the assumption behind it."""
        return band_facts(self).summary()

    def to_dict(self, at: Any = None) -> dict[str, Any]:
        """The band in types that JSON can hold, with its limits at the points of `to_frame`."""
        facts = band_facts(self)
        points = facts.usual_points() if at is None else self._points(at)[0]
        lower, upper, centre = self._native.at(points).T
        return {
            "format_version": FORMAT_VERSION,
            "method": facts.method,
            **{
                name: plain(getattr(self, name))
                for name in ("n", *_ASKED, "covariates", "x_range", "notes")
            },
            "x": plain(
                facts.given(points)[0]
                if len(self._kinds) == 1
                else list(zip(*facts.given(points), strict=True))
            ),
            **plain({"lower": lower, "upper": upper, "centre": centre}),
        }

    def to_frame(self, at: Any = None) -> "DataFrame":
        """A pandas frame of the limits and the fitted centre, at given points.

        By default those are the data's own if they are few, or else span its range.
        """
        facts = band_facts(self)
        points = facts.usual_points() if at is None else self._points(at)[0]
        frame: DataFrame = data_frame(
            dict(enumerate([*facts.given(points), *self._native.at(points).T]))
        )
        return frame.set_axis([*facts.names, "lower", "upper", "centre"], axis=1)

    def plot(self, ax: "Axes | None" = None, *, spec: Bounds | None = None) -> "Axes":
        """Draw the data, the band and a specification; with several covariates, along the trend."""
        from .._present.model_plots import plot_band

        return plot_band(band_facts(self), ax, spec and bounds("spec", spec))


def band_facts(band: ToleranceBand) -> BandFacts:
    count = len(band._kinds)
    unnamed = ("x",) if count == 1 else tuple(f"x{place}" for place in range(count))
    return BandFacts(
        band._native,
        make_request(band.content, band.confidence, band.side, transform=band.transform),
        label(band.method, band.transform),
        resolve(band.method, band.transform)._claim(),
        band.trend,
        band.spread,
        band.simultaneous,
        band.covariates or unnamed,
        band._kinds,
        "y" if band._response is None else band._response,
        band._given - band.n,
        band._shown,
    )
