"""Several methods on the same data."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from .._base.errors import CalibrationError
from .._inputs.batch import Batch, batch_and_request
from .._inputs.checks import Bounds, Seed
from .._inputs.request import (
    Censoring,
    Controls,
    Coverage,
    NanPolicy,
    Request,
    Side,
    Transform,
    make_controls,
    make_request,
)
from .._methods.method import (
    NAMES,
    Method,
    Methods,
    is_compared,
    label_methods,
    native_method,
    resolve,
)
from .._results.comparison import Comparison
from .._results.interval import ToleranceInterval
from .fitting import fit


def compare(
    x: ArrayLike,
    content: float = 0.95,
    confidence: float = 0.95,
    *,
    methods: Methods | None = None,
    side: Side = "two-sided",
    coverage: Coverage = "content",
    tails: tuple[float, float] | None = None,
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
    checks: bool | None = None,
) -> Comparison:
    """Fit several methods to the same data.

    Parameters
    ----------
    methods : sequence or dict, optional
        Names or method objects; a dict gives them labels. By default, every named method but
        "gamma" and "weibull"; "all" adds those.
    x, content, confidence, side, coverage, tails, support, axis, groups, nan_policy, seed, threads
        As in `tolerance_interval`.
    censored, censoring, lots, transform, serial, checks
        The same.

    Returns
    -------
    Comparison
        A method that has no answer for these data is listed in its `skipped`, with the reason.
        Nothing is warned of: the doubts are in each result's notes, which the comparison prints.

    Examples
    --------
    >>> import caltol
    >>> methods = caltol.compare(caltol.datasets.potency(), 0.95, 0.95)
    >>> methods["gibbs-bootstrap"].within(90, 110), methods["young-mathew"].within(90, 110)
    (True, False)
    >>> "wilks" in methods.skipped
    True
    """
    request = make_request(
        content,
        confidence,
        side,
        coverage=coverage,
        tails=tails,
        support=support,
        transform=transform,
        serial=serial,
    )
    controls = make_controls(nan_policy=nan_policy, seed=seed, threads=threads, checks=checks)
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
    return _compare_batch(batch, request, methods, controls)


def _compare_batch(
    batch: Batch, request: Request, methods: Methods | None, controls: Controls
) -> Comparison:
    unnamed = methods is None or (isinstance(methods, str) and methods == "all")
    chosen: dict[str, str | Method]
    if methods is None or unnamed:
        chosen = {name: name for name in NAMES if methods or is_compared(name)}
    else:
        chosen = label_methods(methods, request)
    results: dict[str, ToleranceInterval] = {}
    skipped: dict[str, str] = {}
    errors: list[Exception] = []
    for index, (name, method) in enumerate(chosen.items()):
        own_controls = controls.for_part(index, len(chosen))
        try:
            native_method(method, request)
            if unnamed and request.transform and name == "lognormal":
                skipped[name] = "on the logarithms, normal gives the lognormal limits"
                continue
            if unnamed and (slow := resolve(method)._too_slow(batch.given)):
                skipped[name] = f"{slow}, so runs only if named"
                continue
            results[name], _ = fit(batch, request, method, own_controls)
        except (ValueError, CalibrationError) as error:
            skipped[name] = str(error).removeprefix("x cannot be fitted: ")
            errors.append(error)
    if not results:
        raise errors[0]
    return Comparison(results, skipped)
