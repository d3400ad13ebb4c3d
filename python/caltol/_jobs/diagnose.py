"""Checks of the assumptions behind a limit."""

from __future__ import annotations

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import codes
from .._base.errors import SampleTooSmallError
from .._inputs.arrays import unmask
from .._inputs.batch import Batch, as_batch
from .._inputs.checks import choice
from .._inputs.request import Censoring
from .._methods.family_check import FAMILIES, LEVEL, family_checks
from .._methods.method import NAMED
from .._present.checks import family_title
from .._present.notes import censored_note, left_out_note
from .._results.diagnosis import Check, Diagnosis
from .tolerance_interval import shown_part

_CAUSES = {
    codes.TOO_SMALL: "it needs 4 values",
    codes.TOO_FEW_DETECTS: "it needs 4 values that are not censored",
    codes.CONSTANT: "the measured values are all equal",
    codes.NOT_POSITIVE: "a value is zero or less, which this family cannot give",
}


def diagnose(
    x: ArrayLike,
    *,
    lots: Any = None,
    censored: Any = None,
    censoring: Censoring = "left",
    nan_policy: Literal["raise", "omit"] = "raise",
) -> Diagnosis:
    """Check one sample against the assumptions of the methods. It chooses and removes nothing.

    Parameters
    ----------
    x : array_like
        One sample, in the order in which it was taken.
    lots, censored, censoring, nan_policy
        As in `tolerance_interval`.

    Returns
    -------
    Diagnosis
        A mapping from each check to ``(statistic, pvalue, finding)``. A check fails at p < 0.05.

    Notes
    -----
    "normal", "lognormal", "gamma" and "weibull" are Anderson-Darling tests with fitted parameters,
    whose p-values allow for rounding. "outliers" is the maximum normed residual. With `lots`,
    "lots" is the k-sample Anderson-Darling test, and "lot-spread" Levene's test on medians. "order"
    looks for drift and serial correlation in the ranks.

    Examples
    --------
    >>> import caltol
    >>> found = caltol.diagnose(caltol.datasets.air_lead())
    >>> found["normal"].pvalue < 0.05 < found["lognormal"].pvalue
    True
    """
    choice("censoring", censoring, ("left", "right"))
    choice("nan_policy", nan_policy, ("raise", "omit"))
    batch = as_batch(x, censored=censored, lots=lots)
    if math.prod(batch.shape) != 1:
        raise ValueError(f"x must be one sample; got {math.prod(batch.shape):,}. Check each alone")
    values = np.ravel(batch.values).astype(float)
    places = np.arange(batch.given)
    if len(values) < batch.given:
        places = places[~np.ravel(np.asarray(unmask(x)[1]))]
    kept = ~np.isnan(values)
    if nan_policy == "raise" and not kept.all():
        raise ValueError(
            "x contains NaN or missing values: set nan_policy to omit to leave them out"
        )
    if np.isinf(values).any():
        raise ValueError("x contains an infinite value")
    if not kept.any():
        raise SampleTooSmallError("x is empty; at least 1 value is needed", 1)
    marks = {
        name: np.ravel(own)[kept]
        for name in ("censored", "lots")
        if (own := getattr(batch, name)) is not None
    }
    batch = batch._replace(values=values[kept], offsets=None, **marks)
    return diagnose_batch(batch, censoring, places[kept])


def _families(batch: Batch, censoring: str | None) -> tuple[dict[str, Check], dict[str, Any]]:
    from .._methods.sample_checks import not_made

    checks, fits = {}, {}
    for family in FAMILIES:
        if censoring and family not in ("normal", "lognormal"):
            checks[family] = Check(*not_made("this family has no form for censored values"))
            continue
        statistic, pvalue, *fit, status = family_checks(family, batch, censoring).item(0)
        if status != codes.OK:
            checks[family] = Check(*not_made(_CAUSES.get(status, "the fit overflows")))
            continue
        fits[family] = dict(zip(NAMED[family]._claim().parameters, fit, strict=True))
        verb = "reject" if pvalue < LEVEL else "do not reject"
        finding = f"The data {verb} a {family_title(family)} shape."
        checks[family] = Check(statistic, pvalue, finding)
    return checks, fits


def diagnose_batch(batch: Batch, side: str, places: NDArray[Any] | None = None) -> Diagnosis:
    """For one sample of finite values, which stood at `places` in what was given."""
    from .._methods import sample_checks as tests

    values, n = batch.values, len(batch.values)
    places = np.arange(n) if places is None else places
    flags = np.zeros(n, bool) if batch.censored is None else batch.censored
    censoring = side if flags.any() else None
    checks, fits = _families(batch, censoring)
    notes = [left_out_note(batch.given - n)] * (batch.given > n)
    comparable = values
    if censoring:
        notes.append(censored_note(censoring, int(flags.sum()), n))
        # Only beyond the furthest bound are all ranks known.
        sign = 1 if censoring == "left" else -1
        floor = (sign * values[flags]).max()
        comparable = sign * np.where(
            flags | (sign * values < floor), np.nextafter(floor, -np.inf), sign * values
        )
    if not censoring:
        found, flagged = tests.outliers(values, ~flags)
    elif "normal" in fits:
        filled = tests.completed(values, flags, censoring == "left", **fits["normal"])
        found, flagged = tests.outliers(filled, ~flags)
    else:
        found, flagged = tests.not_made("it needs the normal fit"), []
    checks["outliers"] = Check(*found)
    if batch.lots is not None:
        checks["lots"] = Check(*tests.lots_differ(comparable, batch.lots))
        checks["lot-spread"] = Check(*tests.spreads_differ(comparable, batch.lots))
    checks["order"] = Check(*tests.row_order(comparable))

    evenly = np.arange(n)[shown_part(n)]
    some = np.union1d(evenly, np.array(flagged, int))
    shown = {
        "places": places[some],
        "values": values[some],
        "censored": flags[some],
        "flagged": np.isin(some, flagged),
        "evenly": np.isin(some, evenly),
    }
    if batch.lots is not None and batch.lot_labels is not None:
        shown["lots"] = batch.lot_labels[batch.lots[some]]
    outliers = tuple(sorted(places[flagged].tolist()))
    return Diagnosis(checks, n, outliers, fits, tuple(notes), shown, censoring)
