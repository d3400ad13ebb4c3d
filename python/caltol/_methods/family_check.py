"""Whether samples could be from the family that a method assumes."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._inputs.batch import Batch
from .._inputs.request import Request

FAMILIES = ("normal", "lognormal", "gamma", "weibull")  # as caltol::detail::Distribution has them
LEVEL = 0.05  # of every check


def _offsets(batch: Batch) -> NDArray[np.uintp]:
    return np.array([0, batch.values.size], np.uintp) if batch.offsets is None else batch.offsets


def family_checks(family: str, batch: Batch, censoring: str | None, threads: int = 0) -> Any:
    """For one sample or ragged ones: a record of statistic, pvalue, first, second and status."""
    flags = batch.marks.censored if censoring else None
    number = FAMILIES.index(family)
    return _core.family_checks(
        batch.values, _offsets(batch), flags, censoring == "right", number, threads
    )


def _within_lots(batch: Batch, lots: NDArray[Any]) -> Batch:
    """Each value less its lot's mean, at one variance. Those of a pair only mirror each other."""
    sizes = np.diff(_offsets(batch)).astype(np.intp)
    used = np.isfinite(batch.values)
    keys = np.arange(len(sizes)).repeat(sizes) * (int(lots.max(initial=0)) + 1) + lots
    _, cells, counts = np.unique(keys[used], return_inverse=True, return_counts=True)
    means = np.bincount(cells, batch.values[used]) / counts
    scales = np.where(counts > 2, np.sqrt(counts / np.maximum(counts - 1, 1)), np.nan)
    residuals = np.full(len(used), np.nan)
    residuals[used] = (batch.values[used] - means[cells]) * scales[cells]
    return batch._replace(values=residuals)


def _innovations(batch: Batch) -> Batch:
    """What is left of each value after the one before it."""
    residuals = np.full(batch.values.size, np.nan)
    for start, stop in itertools.pairwise(_offsets(batch).tolist()):
        values = batch.values.reshape(-1)[start:stop]
        if len(values := values[np.isfinite(values)]) > 1:
            before, after = values[:-1] - values.mean(), values[1:] - values.mean()
            residuals[start:][: len(after)] = after - before @ after / (before @ before) * before
    return batch._replace(values=residuals)


def takes_censoring(family: str, censoring: str | None) -> bool:
    return (family, censoring) not in (("gamma", "right"), ("weibull", "left"))


def rejected(family: str, batch: Batch, request: Request, threads: int = 0) -> NDArray[np.bool_]:
    """For each sample. Where the values are not independent, it tests what their lots or
    their neighbours leave of them; if some are censored too, it tests nothing.
    """
    lots = batch.marks.lots
    if request.censoring and (lots is not None or request.serial):
        return np.zeros(len(_offsets(batch)) - 1, bool)
    with np.errstate(all="ignore"):
        if request.transform:
            batch = batch._replace(values=np.log(batch.values.astype(float)))
        if lots is not None or request.serial:
            if family == "lognormal":
                family, batch = "normal", batch._replace(values=np.log(batch.values))
            batch = _innovations(batch) if lots is None else _within_lots(batch, lots)
    return np.asarray(family_checks(family, batch, request.censoring, threads)["pvalue"] < LEVEL)
