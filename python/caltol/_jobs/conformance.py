"""How much of a population is within a specification."""

from __future__ import annotations

from collections.abc import Sequence, Sized
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._inputs.arrays import Floats
from .._inputs.batch import Batch, batch_and_request
from .._inputs.bounds import SpecBound, read_bounds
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
from .._inputs.sample_index import SampleIndex
from .._inputs.spec import Spec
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
    low: SpecBound = None,
    high: SpecBound = None,
    confidence: float = ...,
    *,
    groups: None = None,
    **options: Unpack[_Options],
) -> Conformance[float, int]: ...
@overload
def conformance(
    x: ArrayLike,
    low: SpecBound = None,
    high: SpecBound = None,
    confidence: float = ...,
    *,
    groups: Sized,
    **options: Unpack[_Options],
) -> Conformance[Floats, Counts]: ...
@overload
def conformance(
    x: ArrayLike,
    low: SpecBound = None,
    high: SpecBound = None,
    confidence: float = ...,
    *,
    groups: Any = None,
    **options: Unpack[_Options],
) -> Conformance: ...
def conformance(
    x: ArrayLike,
    low: SpecBound = None,
    high: SpecBound = None,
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
    low, high : float, array_like or dict, optional
        The specification; at least one. An array has a bound for each sample or column, in their
        order. A dict gives the bounds by column, or by group if there are no columns.
    side : {"two-sided", "upper", "lower"}, optional
        The side of the intervals behind the share. By default it follows each sample's bounds.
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
    request = make_request(
        content,
        confidence,
        side or "two-sided",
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
    specs = read_bounds(low, high, batch.naming)
    sides: list[str] = [side] if side else _sides_of(specs, batch.naming)
    shares, contents, records = _find_shares(batch, request, method, controls, specs, sides)
    if len(set(sides)) == 1:
        request = request._replace(side=sides[0])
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


def _sides_of(specs: Floats, index: SampleIndex) -> list[str]:
    """The side that the bounds call for: one for all samples, or one for each."""
    is_open = np.isinf(specs.reshape(-1, 2))
    if specs.ndim > 1 and (unbounded := is_open.all(axis=1)).any():
        names = index.names()
        name = None if names is None else names[int(unbounded.argmax())]
        raise ValueError(
            f"the specification of {str(name)!r} needs a bound: give it one, or leave it out of x"
        )
    pairs = specs.reshape(-1, 2)[: 1 if (is_open == is_open[:1]).all() else None]
    return [Spec(*pair).side for pair in pairs.tolist()]


def _find_shares(
    batch: Batch,
    request: Request,
    method: str | Method,
    controls: Controls,
    specs: Floats,
    sides: list[str],
) -> tuple[NDArray[Any], ...]:
    """The shares, the contents that were fitted, and their records. Each side takes one pass."""
    if specs.ndim == 1 and np.isinf(specs).all():
        raise ValueError("the specification needs a bound: give low, high or both")
    found: tuple[NDArray[Any], ...] = ()
    for side in dict.fromkeys(sides):
        asked = request._replace(side=side)
        parts = _core.find_shares(
            **batch.for_core(asked),
            request=asked.native(controls.nan_policy, controls.seed, controls.checks),
            method=native_method(method, asked),
            threads=controls.threads,
            specs=specs.reshape(-1, 2),
        )
        is_own = np.array(sides) == side
        for whole, part in zip(found, parts, strict=False):
            whole[is_own] = part[is_own]
        found = found or parts
    return found
