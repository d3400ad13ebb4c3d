"""The result of a fit."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _codes, _notes, _report
from ._checks import Bounds, bounds
from ._data import Floats
from ._methods import Gibbs, Method, label, resolve
from ._optional import data_frame
from ._rates import Pivotal
from ._request import Request

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

FORMAT_VERSION = 1


def plain(value: Any) -> Any:
    """A value that JSON can hold: NaN and infinity become None, and an unusual label its text."""
    if isinstance(value, np.ndarray | np.generic):
        value = (value.astype(str) if value.dtype.kind in "mM" else value).tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int | str | None) else str(value)


@dataclass(frozen=True, eq=False)
class Calibration:
    """How a learning rate was found.

    Attributes
    ----------
    eta, coverage : ndarray
        The rates that were tried, in order, and the estimated coverage of each. A pivotal
        calibration is made once for all samples, so it has one entry: this sample's rate (a pair
        for two sides), and the simulated coverage on the worst reference shape.
    converged : bool
        Whether the search settled where the coverage meets the confidence.
    confidence : float
        The coverage that it aimed at.
    """

    eta: Floats
    coverage: Floats
    converged: bool
    confidence: float

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the estimated coverage against the rates that were tried."""
        from ._plots import plot_calibration

        return plot_calibration(self, ax)


@dataclass(frozen=True, eq=False, repr=False)
class ToleranceInterval:
    """Tolerance limits, with what they claim. It unpacks as ``lower, upper``.

    Attributes
    ----------
    lower, upper : float or ndarray
        The limits: floats for one sample, read-only arrays for many. An open side is infinite,
        and a sample that could not be fitted has NaN.
    n : int or ndarray
        The number of values used.
    eta : float, tuple or ndarray
        The learning rate; NaN for a method that has none. A two-sided pivotal interval has a pair,
        which for many samples is a last axis of length 2.
    content, confidence, side, coverage, tails, support, method
        The request; `method` is the name or object that was given.
    groups : ndarray or None
        The label of each sample: its group, or its column of a data frame.
    """

    lower: Any
    upper: Any
    n: Any
    eta: Any
    content: float
    confidence: float
    side: str
    coverage: str
    tails: tuple[float, float] | None
    support: tuple[float, float] | None
    method: str | Method
    groups: NDArray[Any] | None
    _records: NDArray[Any] = field(repr=False)
    _paths: tuple[tuple[Floats, Floats, bool], ...] = field(repr=False)
    _given: int = field(repr=False)
    _shown: NDArray[Any] | None = field(repr=False)
    _single: bool = field(default=False, repr=False)  # whether the values were float32

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        vars(self).update(state)

    @property
    def _request(self) -> Request:
        return Request(
            self.content, self.confidence, self.side, self.coverage, self.tails, self.support
        )

    def _shaped(self, values: NDArray[Any]) -> Any:
        return values.reshape(np.shape(self.n)) if np.ndim(self.n) else values.item()

    def _figure(self, name: str) -> Any:
        values = self._records[name]
        return None if np.isnan(values).all() else self._shaped(values)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before trusting the limits."""
        return _notes.all_notes(self)

    @property
    def reasons(self) -> Any:
        """For each sample, why it has no limits; an empty string if it has them."""
        texts = np.full(len(self._records), "", dtype=object)
        failed = np.flatnonzero(self._records["status"])
        causes = self._records[["status", "n"]][failed].tolist()
        wording = {
            (status, n): _notes.reason(status, n, self._request, self.method)
            for status, n in set(causes)
        }
        texts[failed] = [wording[cause] for cause in causes]
        return self._shaped(texts)

    @property
    def extrapolated(self) -> Any:
        """For each sample, whether a limit lies beyond its data."""
        return self._shaped(self._records["notes"] & _codes.EXTRAPOLATED != 0)

    @property
    def achieved_confidence(self) -> Any:
        """The exact confidence of limits at order statistics; None for other limits."""
        if not isinstance(resolve(self.method), Gibbs):
            return self._figure("achieved_confidence")
        exact = self._records["notes"] & _codes.ORDER_STATISTIC != 0
        values = np.where(exact, self._records["achieved_confidence"], np.nan)
        return self._shaped(values) if exact.any() else None

    @property
    def effective_sample_size(self) -> Any:
        """Of the Markov chain behind the limits; None if there is none."""
        return self._figure("effective_sample_size")

    @property
    def calibration(self) -> Any:
        """A `Calibration`, or a tuple with one for each sample; None if nothing was calibrated."""
        method = resolve(self.method)
        paths = self._paths
        if isinstance(method, Gibbs) and isinstance(method.eta, Pivotal):
            rates = np.reshape(
                self.eta, (len(self._records), 1, *np.shape(self.eta)[np.ndim(self.n) :])
            )
            paths = tuple(
                (eta, np.array([coverage]), bool(np.isfinite(eta).any()))
                for eta, coverage in zip(rates, self._records["achieved_confidence"], strict=True)
            )
        found = tuple(Calibration(*path, self.confidence) for path in paths)
        return None if not found else found if np.ndim(self.n) else found[0]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.lower, self.upper))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ToleranceInterval):
            return NotImplemented
        return self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self._request, np.shape(self.n)))

    def __repr__(self) -> str:
        return self.summary()

    def within(self, low: float | None = None, high: float | None = None) -> Any:
        """Whether the interval lies inside a specification; None leaves a bound open.

        An open side meets no finite bound, unless the support does. A sample with no limits is
        not within anything.
        """
        low, high = bounds("the specification", (low, high))
        floor, ceiling = self.support or (-math.inf, math.inf)
        lower = np.maximum(self._records["lower"], floor)
        upper = np.minimum(self._records["upper"], ceiling)
        meets_low, meets_high = lower >= low, upper <= high
        if self._single:  # a limit at a float32 value of 10.1 meets a bound of 10.1
            with np.errstate(over="ignore"):
                meets_low |= np.isfinite(lower) & (lower == np.float32(low))
                meets_high |= np.isfinite(upper) & (upper == np.float32(high))
        return self._shaped(meets_low & meets_high)

    def summary(self) -> str:
        """The limits, what they claim, the assumption behind it, and Wilks's limits alongside."""
        return _report.summary(self)

    def to_dict(self) -> dict[str, Any]:
        """The result in types that JSON can hold; open and missing limits are None."""
        names = ["lower", "upper", "n", "eta", *Request._fields, "groups", "extrapolated"]
        names += ["achieved_confidence", "effective_sample_size", "reasons", "notes"]
        return {
            "format_version": FORMAT_VERSION,
            "method": label(self.method),
            **{name: plain(getattr(self, name)) for name in names},
        }

    def to_frame(self) -> DataFrame:
        """A pandas frame with a row for each sample, indexed by `groups` if there are any."""
        columns = {name: np.ravel(getattr(self, name)).copy() for name in ("n", "lower", "upper")}
        if np.ndim(self.eta) > np.ndim(self.n):
            columns.update(
                {name: self._records[name].copy() for name in ("eta_lower", "eta_upper")}
            )
        else:
            columns["eta"] = np.ravel(self.eta).copy()
        frame: DataFrame = data_frame(columns, self.groups)
        return frame.assign(
            extrapolated=np.ravel(self.extrapolated),
            method=label(self.method),
            content=self.content,
            confidence=self.confidence,
            side=self.side,
            reason=np.ravel(self.reasons),
        )

    def plot(self, ax: Axes | None = None, *, spec: Bounds | None = None) -> Axes:
        """Draw one sample's data with its limits, or many samples' limits, and a specification."""
        from ._plots import plot_result

        return plot_result(self, ax, spec)
