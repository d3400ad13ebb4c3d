"""How much of a population is within a specification."""

from __future__ import annotations

from collections.abc import Sequence, Sized
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._inputs.arrays import Floats
from .._inputs.batch import batch_and_request
from .._inputs.checks import Bounds, Seed
from .._inputs.data import Data, read_data
from .._inputs.request import (
    Censoring,
    Coverage,
    NanPolicy,
    Side,
    Transform,
    make_controls,
    make_request,
)
from .._inputs.spec import OPEN, Spec
from .._methods.method import Method, native_method
from .._results.conformance import Conformance
from .._results.figure_types import Counts
from .fitting import SharedOptions, limits_of, warn_of_doubts

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Options(SharedOptions, total=False):
    seed: Seed
    serial: bool
    side: Side | None
    coverage: Coverage
    content: float


@overload
def conformance(
    x: Sequence[float],
    low: ArrayLike | None = None,
    high: ArrayLike | None = None,
    confidence: float = ...,
    *,
    groups: None = None,
    **options: Unpack[_Options],
) -> Conformance[float, int]: ...
@overload
def conformance(
    x: ArrayLike,
    low: ArrayLike | None = None,
    high: ArrayLike | None = None,
    confidence: float = ...,
    *,
    groups: Sized,
    **options: Unpack[_Options],
) -> Conformance[Floats, Counts]: ...
@overload
def conformance(
    x: ArrayLike,
    low: ArrayLike | None = None,
    high: ArrayLike | None = None,
    confidence: float = ...,
    *,
    groups: Any = None,
    **options: Unpack[_Options],
) -> Conformance: ...
def conformance(
    x: ArrayLike,
    low: ArrayLike | None = None,
    high: ArrayLike | None = None,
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
    checks: bool | None = None,
    side: Side | None = None,
    coverage: Coverage = "content",
    content: float = 0.95,
) -> Conformance:
    """Find the share of a population that is within a specification, with a stated confidence.

    Parameters
    ----------
    low, high : float or array_like, optional
        The specification; at least one. An array has a bound for each sample, in their order.
    side : {"two-sided", "upper", "lower"}, optional
        The side of the intervals behind the share. By default it follows the bounds.
    content : float
        A content that is always tried, so that the share agrees with the verdict at that content.
    x, confidence, method, support, axis, groups, nan_policy, seed, threads
        As in `tolerance_interval`.
    censored, censoring, lots, transform, serial, coverage, checks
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
    specs = _read_bounds(low, high)
    request = make_request(
        content,
        confidence,
        side or _side_of(specs),
        coverage=coverage,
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
    if specs.ndim > 1 and specs.shape[:-1] != batch.shape:
        raise ValueError(
            f"low and high must be numbers, or have one for each sample, in shape {batch.shape}; "
            f"got shape {specs.shape[:-1]}"
        )
    shares, contents, records = _core.find_shares(
        **batch.for_core(request),
        request=request.native(controls.nan_policy, controls.seed, controls.checks),
        method=native_method(method, request),
        threads=controls.threads,
        specs=specs.reshape(-1, 2),
    )
    # The notes of one sample speak of the content that was fitted.
    if not batch.shape and 0 < contents[0] < 1:
        request = request._replace(holds=contents.item())
    limits = limits_of(records, batch, request, method, controls)
    warn_of_doubts(limits)
    shares.flags.writeable = specs.flags.writeable = False
    return Conformance(
        share=shares.reshape(batch.shape) if batch.shape else shares.item(),
        spec=(specs[..., 0], specs[..., 1]) if specs.ndim > 1 else tuple(specs.tolist()),
        _limits=limits,
    )


def _read_bounds(low: Any, high: Any) -> Floats:
    """The bounds along a last axis of length 2. An open bound is infinite."""
    if not (np.ndim(low) or np.ndim(high)):
        if (spec := Spec.of("the specification", (low, high))) == OPEN:
            raise ValueError("the specification needs a bound: give low, high or both")
        return np.array(spec)
    ends = []
    for name, bound, open_end in (("low", low, -np.inf), ("high", high, np.inf)):
        if hasattr(bound, "keys"):
            raise TypeError(
                f"{name} is matched to the samples by position, so it cannot have labels; give an "
                "array in the order of the result's groups"
            )
        data = read_data(open_end if bound is None else bound, name)
        ends.append(Data(data.values.ravel(), data.mask).rows(name).reshape(data.values.shape))
    if ends[0].ndim and ends[1].ndim and ends[0].shape != ends[1].shape:
        raise ValueError(
            f"low and high must have one shape; got {ends[0].shape} and {ends[1].shape}"
        )
    bounds: Floats = np.stack(np.broadcast_arrays(*ends), axis=-1).astype(float)
    if np.isnan(bounds).any():
        raise ValueError("low and high must not be missing; an open bound is infinite")
    return bounds


def _side_of(specs: Floats) -> str:
    """The side that the bounds call for, which must be the same for all samples."""
    is_open = np.unique(np.isinf(specs.reshape(-1, 2)), axis=0)
    if len(is_open) > 1:
        raise ValueError(
            "the samples' specifications bound different sides; give side, or fit each kind apart"
        )
    return Spec(*specs.reshape(-1, 2)[0]).side
