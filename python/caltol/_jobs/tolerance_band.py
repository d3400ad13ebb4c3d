"""Limits that move with a covariate."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.errors import CoverageWarning
from .._inputs.arrays import Floats, check_same_index
from .._inputs.checks import Bounds, choice, flag, whole
from .._inputs.data import Data, read_data
from .._inputs.marks import NO_MARKS, Marks, read_marks
from .._inputs.request import (
    Censoring,
    Controls,
    Request,
    Side,
    Transform,
    make_controls,
    make_request,
)
from .._methods.method import Method, resolve
from .._results.band import ToleranceBand, band_facts
from .._results.result import MOST_SHOWN, shown_places


class BandOptions(NamedTuple):
    trend: str | int = "linear"
    spread: str | None = None
    simultaneous: bool = False


def tolerance_band(
    x: Any,
    y: ArrayLike,
    content: float = 0.95,
    confidence: float = 0.95,
    *,
    side: Side = "two-sided",
    method: str | Method = "gibbs",
    trend: Literal["linear", "spline"] | int = "linear",
    spread: Literal["varying", "constant"] | None = None,
    simultaneous: bool = False,
    transform: Transform = None,
    nan_policy: Literal["raise", "omit"] = "raise",
    threads: int | None = None,
    lots: Any = None,
    censored: Any = None,
    censoring: Censoring = "left",
    support: Bounds | None = None,
    checks: bool | None = None,
) -> ToleranceBand:
    """Find limits that hold a stated share of the population at each value of a covariate.

    Parameters
    ----------
    x : array_like or data frame
        The covariate, or a column for each of several: numbers, dates or durations.
    y : array_like
        A value for each row of `x`. Two pandas objects must have the same index.
    method : str or method object
        "gibbs" or any pivotal `Gibbs`; or "normal", which is exact for normal values.
    trend : "linear", int or "spline"
        A whole number is a polynomial's degree. That and "spline" take one covariate.
    spread : {"varying", "constant"}, optional
        By default varying for "gibbs". It is always constant for "normal".
    simultaneous : bool
        Whether the confidence is for all x in the data's range at once, and not for each alone.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or its row is left out and counted.
    lots : array_like, optional
        Each row's batch, animal or well, if those were measured again along one covariate. The
        claim is then about a unit from a new lot, whose level and slope may both differ.
    checks : bool, optional
        False spares the further fits that show whether a limit rests on the assumed tail.
    content, confidence, side, censored, censoring, support, transform, threads
        As in `tolerance_interval`. The censoring, the support and the transform are those of `y`.

    Returns
    -------
    ToleranceBand
        Call it for the limits at any x.

    Notes
    -----
    The model is ``y = trend(x) + spread(x) e``, with independent e of one shape. A Gibbs band
    widens the default's limits on the fitted e for the error of the fit, by a factor that is
    simulated on this `x` and cached.

    Examples
    --------
    >>> import caltol
    >>> months = [0, 3, 6, 9, 12, 18] * 2
    >>> potency = [100.4, 99.1, 99.2, 97.7, 97.9, 95.8, 99.7, 99.8, 98.3, 98.4, 97.0, 96.5]
    >>> band = caltol.tolerance_band(months, potency, side="lower", method="normal")
    >>> round(band(12)[0], 1), round(band.crossing(95, None), 1)
    (96.2, 17.1)
    """
    request = make_request(content, confidence, side, support=support, transform=transform)
    check_same_index(x, y, "y")
    values = read_data(y, "y")
    marks = read_marks(y, values, censored=censored, lots=lots, name="y")
    band = fit_band(
        read_data(x, with_times=True),
        values,
        request.for_marks(marks, censoring),
        method,
        options=BandOptions(trend, spread, simultaneous),
        controls=make_controls(nan_policy=nan_policy, threads=threads, checks=checks),
        marks=marks,
    )
    if doubts := band_facts(band).doubts:
        warnings.warn(" ".join(doubts), CoverageWarning, stacklevel=2)
    return band


def _checked_trend(trend: str | int) -> str | int:
    if not isinstance(trend, str):
        degree = whole("trend", trend, 1, 10)
        return "linear" if degree == 1 else degree
    if trend not in ("linear", "spline"):
        raise ValueError(
            f"trend must be 'linear', 'spline' or a polynomial's degree; got {trend!r}"
        )
    return trend


def shown_rows(
    rows: Floats, values: Floats, marks: Marks, also: Sequence[int] = ()
) -> tuple[Floats, Marks]:
    """Some complete rows of x and y, for a result to keep, with their marks."""
    places = shown_places(len(values), also)
    shown = np.column_stack([rows[places], values[places]])
    is_complete = ~np.isnan(shown).any(axis=1)
    return shown[is_complete], marks.take(places[is_complete])


def _extreme_rows(band: _core.Band, rows: Floats, values: Floats) -> list[int]:
    """The rows where the limits are furthest out. They decide a verdict on several covariates."""
    if rows.shape[1] == 1 or len(rows) <= MOST_SHOWN:
        return []
    lower, upper, _ = np.where(np.isnan(values), np.nan, band.at(rows).T)
    return [int(np.nanargmin(lower)), int(np.nanargmax(upper))]


def fit_band(
    x: Data,
    y: Data,
    request: Request,
    method: str | Method,
    *,
    options: BandOptions,
    controls: Controls,
    marks: Marks = NO_MARKS,
) -> ToleranceBand:
    if x.names == ():
        raise ValueError("x has no columns")
    if y.width != 1:
        raise ValueError(f"y must be one column of values; got shape {y.values.shape}")
    rows, values = x.rows("x"), y.rows("y")[:, 0]
    trend, resolved = _checked_trend(options.trend), resolve(method, request.transform)
    usual = "varying" if resolved._is_pivotal else "constant"
    spread = choice(
        "spread", usual if options.spread is None else options.spread, ("varying", "constant")
    )
    simultaneous = flag("simultaneous", options.simultaneous)
    marks = marks.for_rows()
    nan_policy = choice("nan_policy", controls.nan_policy, ("raise", "omit"))
    native, others = _core.fit_band(
        x=rows,
        names=list(map(str, x.names or ())),
        y=values,
        censored=marks.censored,
        lots=marks.lots,
        request=request.native(nan_policy, checks=controls.checks),
        method=resolved._native(),
        degree=1 if isinstance(trend, str) else trend,
        spline=trend == "spline",
        varying=spread == "varying",
        simultaneous=simultaneous,
        threads=controls.threads,
    )
    shown, shown_marks = shown_rows(rows, values, marks, _extreme_rows(native, rows, values))
    return ToleranceBand(
        n=native.n(),
        content=request.content,
        confidence=request.confidence,
        side=cast(Side, request.side),
        method=method,
        trend=trend,
        spread=spread,
        simultaneous=simultaneous,
        transform=cast(Transform, request.transform),
        covariates=x.names,
        _state=native.state(),
        _kinds=x.column_kinds,
        _response=y.names[0] if y.names else None,
        _given=len(values),
        _shown=shown,
        support=request.support,
        _shown_lots=shown_marks.labelled_lots if native.n_lots() else None,
        _shows_extremes=True,
        censoring=request.censoring if native.n_censored() else None,
        _shown_censored=shown_marks.censored,
        _alternatives=others and (others[0], rows[others[1]].copy(), others[2]),
    )
