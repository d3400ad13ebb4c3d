"""Limits that move with a covariate."""

from __future__ import annotations

import warnings
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.errors import CoverageWarning
from .._inputs.arrays import check_same_index
from .._inputs.checks import choice, flag, thread_count, whole
from .._inputs.request import Request, Side, Transform, make_request
from .._inputs.tables import Table, as_table
from .._methods.method import Method, resolve
from .._results.band import ToleranceBand, band_facts
from .tolerance_interval import shown_part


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
    content, confidence, side, transform, threads
        As in `tolerance_interval`. The transform is of `y`.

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
    request = make_request(content, confidence, side, transform=transform)
    check_same_index(x, y, "y")
    options = trend, spread, simultaneous, nan_policy, thread_count(threads)
    band = fit_band(as_table(x, with_times=True), as_table(y, "y"), request, method, *options)
    if doubts := band_facts(band).doubts:
        warnings.warn(" ".join(doubts), CoverageWarning, stacklevel=2)
    return band


def fit_band(
    x: Table,
    y: Table,
    request: Request,
    method: str | Method,
    trend: str | int,
    spread: str | None,
    simultaneous: bool,
    nan_policy: str,
    threads: int,
) -> ToleranceBand:
    if y.values.shape[1] != 1:
        raise ValueError(f"y must be one column of values; got shape {y.shape}")
    if not isinstance(trend, str):
        trend = whole("trend", trend, 1, 10)
    elif trend not in ("linear", "spline"):
        raise ValueError(
            f"trend must be 'linear', 'spline' or a polynomial's degree; got {trend!r}"
        )
    options = resolve(method, request.transform)
    usual = "varying" if options._is_pivotal else "constant"
    spread = choice("spread", usual if spread is None else spread, ("varying", "constant"))
    values = y.values[:, 0]
    native = _core.fit_band(
        x.values,
        list(map(str, x.names or ())),
        values,
        request.native(choice("nan_policy", nan_policy, ("raise", "omit"))),
        options._native(),
        1 if isinstance(trend, str) else trend,
        trend == "spline",
        spread == "varying",
        flag("simultaneous", simultaneous),
        threads,
    )
    some = shown_part(len(values))
    shown = np.column_stack([x.values[some], values[some]])
    return ToleranceBand(
        native.n(),
        request.content,
        request.confidence,
        request.side,
        method,
        "linear" if trend == 1 else trend,
        spread,
        bool(simultaneous),
        request.transform,
        x.names,
        native.state(),
        x.kinds,
        y.names[0] if y.names else None,
        len(values),
        shown[~np.isnan(shown).any(axis=1)],
    )
