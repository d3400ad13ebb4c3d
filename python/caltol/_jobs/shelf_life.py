"""Shelf life by ICH Q1E."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.errors import CalibrationError
from .._inputs.arrays import check_same_index
from .._inputs.checks import choice, number
from .._inputs.data import Data, read_data
from .._inputs.marks import Marks, read_marks
from .._inputs.request import Controls, Request, Transform, make_request
from .._inputs.spec import Spec
from .._inputs.times import DATES
from .._methods.method import Method
from .._results.band import ToleranceBand
from .._results.shelf_life import MODELS, ShelfLife
from .tolerance_band import BandOptions, fit_band, shown_rows


class Asked(NamedTuple):
    spec: Spec
    request: Request  # its content is the band's
    poolability: float
    method: str | Method = "gibbs"  # of the band


def shelf_life(
    x: Any,
    y: ArrayLike,
    low: float | None = None,
    high: float | None = None,
    *,
    lots: Any = None,
    confidence: float = 0.95,
    poolability: float = 0.25,
    transform: Transform = None,
    nan_policy: Literal["raise", "omit"] = "raise",
) -> ShelfLife:
    """Find how long the mean of each lot stays within a specification, by ICH Q1E.

    Parameters
    ----------
    x : array_like
        Times in storage: numbers or durations, from 0.
    y : array_like
        A value for each time.
    low, high : float, optional
        The specification. With one bound the confidence limit is one-sided, and with two it is
        two-sided.
    lots : array_like, optional
        Each value's batch. Without it, all are from one.
    poolability : float
        The level of the tests for equal slopes and equal levels.
    confidence, transform, nan_policy
        As in `tolerance_band`.

    Returns
    -------
    ShelfLife
        Its `time` is about the mean of these lots. Its `band_time` is about units of a new one.

    References
    ----------
    ICH Q1E, "Evaluation for Stability Data" (2003), appendix B.

    Examples
    --------
    >>> import caltol
    >>> months = [0, 3, 6, 9, 12, 18] * 2
    >>> potency = [100.4, 99.1, 99.2, 97.7, 97.9, 95.8, 99.7, 99.8, 98.3, 98.4, 97.0, 96.5]
    >>> life = caltol.shelf_life(months, potency, low=95, lots=["A"] * 6 + ["B"] * 6)
    >>> life.model, round(life.time, 1)
    ('pooled', 20.8)
    """
    check_same_index(x, y, "y")
    values = read_data(y, "y")
    asked = Asked(
        spec=Spec.of("the specification", (low, high)),
        request=make_request(0.95, confidence, "two-sided", transform=transform),
        poolability=number("poolability", poolability),
    )
    marks = read_marks(y, values, lots=lots, name="y")
    return fit_shelf_life(read_data(x, with_times=True), values, marks, asked, Controls(nan_policy))


def _band_beside(
    x: Data, y: Data, marks: Marks, asked: Asked, controls: Controls
) -> tuple[ToleranceBand | None, str]:
    """The band on the specification's sides, or why there is none."""
    floor, ceiling = asked.request.reach
    side = "two-sided"
    if not (asked.spec.low > floor and asked.spec.high < ceiling):
        side = "lower" if asked.spec.low > floor else "upper"
    request = asked.request._replace(side=side)
    try:
        return fit_band(
            x, y, request, asked.method, options=BandOptions(), controls=controls, marks=marks
        ), ""
    except (ValueError, CalibrationError) as error:
        return None, str(error)


def fit_shelf_life(x: Data, y: Data, marks: Marks, asked: Asked, controls: Controls) -> ShelfLife:
    if x.width != 1 or y.width != 1:
        raise ValueError(f"x and y must be one column each; got {x.width} and {y.width}")
    if x.kinds[0] == DATES:
        raise TypeError("x must be times in storage, not dates: subtract each lot's first date")
    rows, values = x.rows("x"), y.rows("y")[:, 0]
    marks = marks.for_rows()
    labels = np.array([None]) if marks.lot_labels is None else marks.lot_labels
    model, worst, slope_pvalue, intercept_pvalue, curvature_pvalue, lines = _core.fit_shelf_life(
        x=rows,
        names=list(map(str, x.names or ())),
        y=values,
        lots=marks.lots,
        lot_names=list(map(str, labels)),
        request=asked.request.native(choice("nan_policy", controls.nan_policy, ("raise", "omit"))),
        low=asked.spec.low,
        high=asked.spec.high,
        poolability=asked.poolability,
    )
    band, why_no_band = _band_beside(x, y, marks if len(lines) > 1 else Marks(), asked, controls)
    shown, shown_marks = shown_rows(rows, values, marks)
    return ShelfLife(
        model=MODELS[model],
        slope_pvalue=None if np.isnan(slope_pvalue) else slope_pvalue,
        intercept_pvalue=None if np.isnan(intercept_pvalue) else intercept_pvalue,
        spec=tuple(asked.spec),
        confidence=asked.request.confidence,
        poolability=asked.poolability,
        transform=asked.request.transform,
        band=band,
        _curvature_pvalue=curvature_pvalue,
        _first=float(rows[~np.isnan(values) & ~np.isnan(rows[:, 0])].min()),
        _why_no_band=why_no_band,
        _lines=lines,
        _lots=labels[lines["lot"]],
        _worst=worst,
        _names=(x.names[0] if x.names else "x", y.names[0] if y.names else "y"),
        _kind=x.kinds[0],
        _given=len(values),
        _shown=shown,
        _shown_lots=shown_marks.labelled_lots,
    )
