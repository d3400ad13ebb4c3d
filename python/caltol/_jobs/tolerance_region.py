"""Limits that several attributes meet at once."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal, cast

import numpy as np

from .. import _core
from .._base.errors import CoverageWarning
from .._inputs.checks import Bounds, Seed, choice
from .._inputs.data import Data, read_data
from .._inputs.points import for_each_column, pair_for_each_column
from .._inputs.request import SIDES, Controls, Request, Side, Transform, make_controls, make_request
from .._methods.method import Method, resolve
from .._results.region import ToleranceRegion, region_facts
from .._results.result import shown_part


def tolerance_region(
    x: Any,
    content: float = 0.95,
    confidence: float = 0.95,
    *,
    shape: Literal["box", "ellipsoid"] = "box",
    method: str | Method = "gibbs",
    side: Side | Sequence[Side] | Mapping[Any, Side] = "two-sided",
    transform: Transform = None,
    nan_policy: Literal["raise", "omit"] = "raise",
    seed: Seed = 0,
    threads: int | None = None,
    support: Bounds | Mapping[Any, Bounds] | None = None,
    checks: bool | None = None,
) -> ToleranceRegion:
    """Find a region that holds a stated share of units in all their attributes at once.

    Parameters
    ----------
    x : array_like or data frame
        A row for each unit, and a column for each attribute.
    shape : {"box", "ellipsoid"}
        A box is a pair of limits for each column. An ellipsoid also follows their correlations.
    method : str or method object
        "gibbs" or any pivotal `Gibbs`; "wilks", which is exact for any population and needs more
        rows; or, for an ellipsoid, "normal".
    side : {"two-sided", "upper", "lower"}, or one for each column
        For a box; a dict gives them by name.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or its row is left out and counted.
    seed : int, numpy.random.Generator or None
        Chooses the rows from which "wilks" takes the region's centre and shape.
    support : (low, high), or a dict of them by name, optional
        For a box: the range that a column cannot leave. Its limits are clipped to that.
    checks : bool, optional
        False spares the further fits that show whether a limit rests on the assumed tail.
    content, confidence, transform, threads
        As in `tolerance_interval`. The transform is of every column.

    Returns
    -------
    ToleranceRegion

    Notes
    -----
    Each row's distance is measured from the other rows, and the radius is the method's upper limit
    on those distances.

    Examples
    --------
    >>> import caltol
    >>> import numpy as np
    >>> units = np.random.default_rng(0).normal([100, 0.3], [1, 0.05], size=(200, 2))
    >>> box = caltol.tolerance_region(units, 0.9, 0.9, side=["two-sided", "upper"])
    >>> box.within([95, None], [105, 0.5]), box.contains([100, 0.6])
    (True, False)
    """
    request = make_request(content, confidence, "two-sided", transform=transform)
    controls = make_controls(nan_policy=nan_policy, seed=seed, threads=threads, checks=checks)
    region = fit_region(
        read_data(x), request, method, shape=shape, side=side, support=support, controls=controls
    )
    if doubts := region_facts(region).doubts:
        warnings.warn(" ".join(doubts), CoverageWarning, stacklevel=2)
    return region


def fit_region(
    x: Data,
    request: Request,
    method: str | Method,
    *,
    shape: str,
    side: Any,
    controls: Controls,
    support: Any = None,
) -> ToleranceRegion:
    if x.names == ():
        raise ValueError("x has no columns")
    rows = x.rows("x")
    if x.values.ndim != 2:
        raise ValueError(
            "x must have a row for each unit and a column for each attribute; got shape "
            f"{x.values.shape}. For one attribute, use tolerance_interval"
        )
    given_sides = for_each_column("side", side, x.names, x.width, "two-sided")
    sides = [cast(Side, choice("side", given, SIDES)) for given in given_sides]
    nan_policy = choice("nan_policy", controls.nan_policy, ("raise", "omit"))
    supports = [] if support is None else pair_for_each_column("support", support, x.names, x.width)
    native, others = _core.fit_region(
        x=rows,
        names=list(map(str, x.names or ())),
        float32=x.float32_columns,
        request=request.native(nan_policy, controls.seed, controls.checks),
        method=resolve(method, request.transform)._native(),
        ellipsoid=choice("shape", shape, ("box", "ellipsoid")) == "ellipsoid",
        sides=[SIDES[name] for name in sides],
        supports=supports,
        threads=controls.threads,
    )
    shown = rows[shown_part(len(rows))]
    return ToleranceRegion(
        n=native.n(),
        columns=x.names,
        content=request.content,
        confidence=request.confidence,
        shape=shape,
        side=sides[0] if len(set(sides)) == 1 else tuple(sides),
        method=method,
        transform=cast(Transform, request.transform),
        seed=controls.seed,
        _state=native.state(),
        _given=len(rows),
        _shown=shown[~np.isnan(shown).any(axis=1)],
        _minima=np.fmin.reduce(rows, axis=0),
        support=tuple(supports) or None,
        _alternatives=others,
    )
