"""Checks of the assumptions behind a limit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.errors import SampleTooSmallError
from .._inputs.batch import as_batch
from .._inputs.checks import choice
from .._inputs.data import Data
from .._inputs.request import Censoring
from .._present.check_findings import in_words, run_of
from .._present.notes import censored_note, left_out_note
from .._results.diagnosis import Diagnosis, diagnosis_of
from .._results.result import shown_places


def diagnose(
    x: ArrayLike,
    *,
    lots: Any = None,
    censored: Any = None,
    censoring: Censoring = "left",
    nan_policy: Literal["raise", "omit"] = "raise",
    family: str | Sequence[str] = "normal",
) -> Diagnosis:
    """Check one sample against the assumptions of the methods. It chooses and removes nothing.

    Parameters
    ----------
    x : array_like
        One sample, in the order in which it was taken.
    lots, censored, censoring, nan_policy
        As in `tolerance_interval`.
    family : {"normal", "lognormal", "gamma", "weibull"}, or several
        An outlier is a value that is too far out for each of these. An empty list means that no
        family is assumed, and takes the first two, which allows for a long tail.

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
    named = family if isinstance(family, list | tuple) else [family]
    families = [choice("family", name, _core.FAMILIES) for name in named]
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
    if not kept.any():
        raise SampleTooSmallError("x is empty; at least 1 value is needed", 1)
    n, marks = int(kept.sum()), batch.marks.arranged(np.ravel)
    n_censored = 0 if marks.censored is None else int(marks.censored[kept].sum())
    outcomes = _core.diagnose(
        values, marks.censored, marks.lot_levels, censoring == "right", families
    )
    side = censoring if n_censored else None
    shown = shown_places(len(values), outcomes["outliers"]["places"])
    run = run_of(shown, values[shown], marks.take(shown), side, outcomes, shown_places(len(values)))
    notes = [left_out_note(batch.given - n)] if n < batch.given else []
    notes += [censored_note(side, n_censored, n)] if n_censored else []
    checked = in_words(outcomes, n, run, notes)
    return diagnosis_of(checked._replace(run=run._replace(places=places[run.places])))
