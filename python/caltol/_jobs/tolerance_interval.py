"""The main job."""

from __future__ import annotations

import operator
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base import codes
from .._base.errors import CalibrationError, CoverageWarning, SampleTooSmallError
from .._inputs.batch import Batch, batch_and_request
from .._inputs.checks import Bounds, Seed
from .._inputs.marks import NO_MARKS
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
from .._methods.method import Method, native_method, required_size, resolve
from .._present.facts import Facts
from .._present.notes import reason, warned_codes, warning_text
from .._results.interval import Limits, ToleranceInterval, facts_of
from .._results.result import shown_part

Kind = TypeVar("Kind", bound=Limits)

_FIELDS = _core.blank_records(0).dtype.names or ()
_leading_fields = operator.itemgetter(
    *map(_FIELDS.index, ("lower", "upper", "n", "status", "eta_lower", "eta_upper"))
)


def tolerance_interval(
    x: ArrayLike,
    content: float = 0.95,
    confidence: float = 0.95,
    *,
    side: Side = "two-sided",
    method: str | Method = "gibbs",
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
) -> ToleranceInterval:
    """Find limits that hold a stated share of a population, with a stated confidence.

    Parameters
    ----------
    x : array_like
        One sample, or many: an array or a data frame (a sample a column). For samples of
        different sizes, see `groups`. Masked entries are left out. It is never modified.
    content : float
        The share of the population that the interval must hold.
    confidence : float
        The probability, over samples, that it does.
    side : {"two-sided", "upper", "lower"}
        Which limits are finite.
    method : str or method object
        "gibbs", "gibbs-bootstrap", "wilks", "young-mathew", "normal", "lognormal", "gamma",
        "weibull", "hanson-koopmans", "bqr-al" or "ext-al"; or an object such as ``Gibbs(eta=0.5)``.
    coverage : {"content", "quantile"}
        Two-sided only. "quantile" asks that both quantiles of `tails` be covered at once.
    tails : (float, float), optional
        Two-sided only: two levels that differ by `content`. Equal tails by default.
    support : (float or None, float or None), optional
        A range that the population cannot leave. Finite limits are clipped to it.
    axis : int or None
        The axis along which each sample lies; None takes all values as one sample.
    groups : array_like, frame, or list or dict of array_like, optional
        A label for each value of a one-dimensional `x`. Results come in the labels' sorted order.
        With several keys there is a result for each combination that occurs, labelled by a tuple.
        Labels are matched by position, so two pandas objects must have the same index.
    nan_policy : {"raise", "omit", "propagate"}
        Whether a NaN is an error, is left out, or makes its sample's limits NaN.
    seed : int, numpy.random.Generator or None
        For the methods that resample or draw. None takes fresh entropy.
    threads : int, optional
        By default, every core, or as OMP_NUM_THREADS says. It never changes the result.
    censored : array_like of bool, optional
        Shaped like `x`: True where the value is only a bound, such as a detection limit. For
        "gibbs", "wilks", "normal" and "lognormal"; on the left for "gamma", and on the right for
        "weibull". With none True, the result is the plain one.
    censoring : {"left", "right"}
        Whether a censored value lies below its bound, as a non-detect does, or above it.
    lots : array_like, optional
        A label for each value along the axis, where values come in batches, panels or wells. It
        gives one interval, for a value from a new lot. For "gibbs", "normal" and "lognormal".
        A frame, or a list of arrays, gives nested lots, with the outermost first.
    transform : {None, "log"}
        "log" fits the logarithms of positive values, and gives limits in the data's unit. The name
        "gibbs" then means light tails, since heavy ones on that scale give vast limits.
    serial : bool
        Whether the values are in time order, with neighbours alike. For the methods that take lots.

    Returns
    -------
    ToleranceInterval
        It unpacks as ``lower, upper``; the open side of a one-sided limit is infinite.

    Raises
    ------
    SampleTooSmallError, CalibrationError, ValueError
        If one sample cannot be fitted. Among many, that sample gets NaN limits and a reason, and
        the call gives one `CoverageWarning`.

    Notes
    -----
    The claim is ``P(F(upper) - F(lower) >= content) >= confidence``, where F is the population's
    distribution function and the values are independent draws from it. The default takes each
    limit from the Gibbs posterior of a quantile q, ``exp(-eta * sum(check_loss(x - q)))``, with
    eta calibrated so that the claim holds on smooth tails up to those of Pareto(2) and t(3). It is
    not distribution-free; "wilks" is.

    References
    ----------
    T. Pourmohamad, R. Richardson and B. Sansó, "Calibrated Bayesian Nonparametric Tolerance
    Intervals".

    Examples
    --------
    >>> import caltol
    >>> lead = caltol.datasets.air_lead()
    >>> lower, upper = caltol.tolerance_interval(lead, 0.75, 0.85, side="upper", method="wilks")
    >>> lower, upper
    (-inf, 1000.0)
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
    result, troubled = fit(batch, request, method, controls)
    if troubled:
        warn_of_doubts(result)
    return result


def warn_of_doubts(limits: Limits) -> None:
    """For a public function to call, since the warning names that function's caller."""
    if text := warning_text(facts_of(limits)):
        warnings.warn(text, CoverageWarning, stacklevel=3)


class _Leading(NamedTuple):
    """The figures that a result has as fields: scalars for one sample, and arrays for many."""

    lower: Any
    upper: Any
    n: Any
    eta: Any


def _leading_of_many(records: NDArray[Any], side: str, two_rates: bool) -> _Leading:
    eta = records["eta_upper" if side == "upper" else "eta_lower"]
    if two_rates:  # they are neighbours in each record
        eta = np.lib.stride_tricks.as_strided(
            eta, (*eta.shape, 2), (*eta.strides, eta.itemsize), writeable=False
        )
    return _Leading(records["lower"], records["upper"], records["n"].view(np.intp), eta)


def fit(
    batch: Batch, request: Request, method: str | Method, controls: Controls
) -> tuple[ToleranceInterval, bool]:
    """The result, and whether it may deserve a warning."""
    return fit_limits(ToleranceInterval, batch, request, method, controls)


def fit_limits(
    kind: type[Kind], batch: Batch, request: Request, method: str | Method, controls: Controls
) -> tuple[Kind, bool]:
    records, paths, notes, failures = _core.fit(
        **batch.for_core(request),
        request=request.native(controls.nan_policy, controls.seed),
        method=native_method(method, request),
        threads=controls.threads,
        progress=controls.progress,
    )
    result = limits_of(kind, records, batch, request, method, paths=paths)
    return result, bool(failures or notes & warned_codes(request))


def limits_of(
    kind: type[Kind],
    records: NDArray[Any],
    batch: Batch,
    request: Request,
    method: str | Method,
    *,
    paths: Sequence[Any] = (),
) -> Kind:
    """From the core's records. A lone sample that could not be fitted raises."""
    if 0 in batch.shape:
        raise SampleTooSmallError("x is empty: it holds no sample", required_size(method, request))
    if batch.restored is not None:
        _core.hold_float32(records, batch.restored.ravel())
    records.flags.writeable = False

    two_rates = resolve(method, request.transform)._is_pivotal and request.side == "two-sided"
    status, shown, shown_marks = codes.OK, None, NO_MARKS
    if batch.shape:
        leading = _leading_of_many(records.reshape(batch.shape), request.side, two_rates)
    else:
        lower, upper, n, status, eta_lower, eta_upper = _leading_fields(records.item(0))
        eta = eta_upper if request.side == "upper" else eta_lower
        leading = _Leading(lower, upper, n, (eta_lower, eta_upper) if two_rates else eta)
        kept = shown_part(batch.values.size)
        shown, shown_marks = batch.values.reshape(-1)[kept].copy(), batch.marks.take(kept)
    of_future: dict[str, Any] = dict(
        zip(("future", "at_least", "occasions"), request.future or (), strict=False)
    )
    result = kind(
        lower=leading.lower,
        upper=leading.upper,
        n=leading.n,
        eta=leading.eta,
        content=None if request.future else request.content,
        confidence=request.confidence,
        side=request.side,
        coverage=request.coverage,
        tails=request.tails,
        support=request.support,
        method=method,
        groups=batch.labels,
        censoring=request.censoring,
        transform=request.transform,
        serial=request.serial,
        _records=records,
        _paths=tuple(paths),
        _given=batch.given,
        _keys=batch.keys,
        _counts_censored=batch.marks.censored is not None,
        _in_lots=request.in_lots,
        _is_nested=bool(batch.marks.inner_lots),
        _shown=shown,
        _shown_censored=shown_marks.censored,
        _shown_lots=shown_marks.labelled_lots,
        _shown_inner_lots=shown_marks.inner_lots,
        **of_future,
    )
    if status not in (codes.OK, codes.HAS_NAN):
        raise _failure(facts_of(result), status)
    return result


def _failure(facts: Facts, status: int) -> Exception:
    text = f"x cannot be fitted: {reason(facts, 0)}"
    if status == codes.TOO_SMALL:
        return SampleTooSmallError(text, facts.required)
    if status == codes.TOO_FEW_DETECTS:
        return SampleTooSmallError(text, int(facts.figures.detects_needed[0]))
    if status in (codes.NO_RATE, codes.DRIFTED_TO_ZERO):
        return CalibrationError(text)
    return ValueError(text)
