"""How much of a population is within a specification."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base import codes
from .._inputs.arrays import Floats
from .._inputs.batch import Batch, batch_and_request
from .._inputs.checks import Bounds, Seed
from .._inputs.request import (
    Censoring,
    Controls,
    NanPolicy,
    Request,
    Transform,
    make_controls,
    make_request,
)
from .._inputs.spec import Spec
from .._methods.method import Method, native_method
from .._results.conformance import Conformance
from .._results.interval import ToleranceInterval
from .tolerance_interval import limits_of, warn_of_doubts


def conformance(
    x: ArrayLike,
    low: float | None = None,
    high: float | None = None,
    confidence: float = 0.95,
    *,
    method: str | Method = "gibbs",
    support: Bounds | None = None,
    axis: int | None = 0,
    groups: Any = None,
    nan_policy: NanPolicy = "raise",
    seed: Seed = 0,
    threads: int | None = None,
    censored: Any = None,
    censoring: Censoring = "left",
    lots: Any = None,
    transform: Transform = None,
    serial: bool = False,
) -> Conformance:
    """Find the share of a population that is within a specification, with a stated confidence.

    Parameters
    ----------
    low, high : float, optional
        The specification; at least one. With both, the intervals behind the share are two-sided.
    x, confidence, method, support, axis, groups, nan_policy, seed, threads
        As in `tolerance_interval`.
    censored, censoring, lots, transform, serial
        The same.

    Returns
    -------
    Conformance
        Its `share` is the greatest content whose tolerance interval is within the specification.
        For "wilks" it is the Clopper-Pearson bound on the count of values that may be outside.

    Examples
    --------
    >>> import caltol
    >>> round(caltol.conformance(caltol.datasets.potency(), high=110, method="normal").share, 4)
    0.9399
    """
    spec = Spec.of("the specification", (low, high))
    request = make_request(
        0.95, confidence, spec.side, support=support, transform=transform, serial=serial
    )
    controls = make_controls(nan_policy=nan_policy, seed=seed, threads=threads)
    batch, request = batch_and_request(
        x,
        request,
        axis=axis,
        groups=groups,
        censored=censored,
        censoring=censoring,
        lots=lots,
        threads=controls.threads,
    )
    shares, contents, records = find_shares(batch, [spec], request, method, controls)
    # The notes of one sample speak of the content that was fitted.
    if not batch.shape and 0 < contents[0] < 1:
        request = request._replace(content=contents.item())
    limits = limits_of(ToleranceInterval, records, batch, request, method)
    if records["status"].any() or (records["notes"] & codes.WARNED).any():
        warn_of_doubts(limits)
    shares.flags.writeable = False
    return Conformance(
        share=shares.reshape(batch.shape) if batch.shape else shares.item(),
        spec=tuple(spec),
        _limits=limits,
    )


def find_shares(
    batch: Batch, specs: Sequence[Spec], request: Request, method: str | Method, controls: Controls
) -> tuple[Floats, Floats, NDArray[Any]]:
    """For each sample: the share, the nearest content that was fitted, and its record."""
    return _core.find_shares(
        **batch.for_core(request),
        request=request.native(controls.nan_policy, controls.seed),
        method=native_method(method, request),
        threads=controls.threads,
        specs=np.array(specs, float),
    )
