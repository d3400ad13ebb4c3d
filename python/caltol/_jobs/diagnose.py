"""Checks of the assumptions behind a limit."""

from __future__ import annotations

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import SampleTooSmallError
from .._inputs.batch import as_batch
from .._inputs.checks import choice
from .._inputs.data import Data
from .._inputs.request import Censoring
from .._results.checking import check_sample
from .._results.diagnosis import Diagnosis, diagnosis_of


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
    >>> checks = caltol.diagnose(caltol.datasets.air_lead())
    >>> checks["normal"].pvalue < 0.05 < checks["lognormal"].pvalue
    True
    """
    choice("censoring", censoring, ("left", "right"))
    choice("nan_policy", nan_policy, ("raise", "omit"))
    batch = as_batch(x, censored=censored, lots=lots)
    if math.prod(batch.shape) != 1:
        raise ValueError(f"x must be one sample; got {math.prod(batch.shape):,}. Check each alone")
    values = Data(np.ravel(batch.values)).rows("x")[:, 0]
    places = np.arange(batch.given) if batch.mask is None else np.flatnonzero(~batch.mask)
    kept = ~np.isnan(values)
    if nan_policy == "raise" and not kept.all():
        raise ValueError(
            "x contains NaN or missing values: set nan_policy to omit to leave them out"
        )
    if np.isinf(values).any():
        raise ValueError("x contains an infinite value")
    if not kept.any():
        raise SampleTooSmallError("x is empty; at least 1 value is needed", 1)
    left_out = batch.given - int(kept.sum())
    return diagnosis_of(
        check_sample(
            values[kept], batch.marks.take(kept), censoring, places=places[kept], left_out=left_out
        )
    )
