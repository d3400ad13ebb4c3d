"""A user's distributions, as reference shapes."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np

from .. import _core
from .._inputs.arrays import Floats


def each_shape(tails: Any) -> tuple[Any, ...]:
    return tails if isinstance(tails, tuple) else (tails,)


def shape_name(distribution: Any) -> str:
    """As SciPy's frozen distributions were made; others by their own text, or their class."""
    if hasattr(distribution, "dist") and hasattr(distribution, "kwds"):
        named = (f"{name}={value:.6g}" for name, value in distribution.kwds.items())
        given = [*(f"{value:.6g}" for value in distribution.args), *named]
        return f"{distribution.dist.name}({', '.join(given)})"
    text = str(getattr(distribution, "name", distribution))
    return type(distribution).__name__ if " at 0x" in text else text


def names_of(tails: Any) -> str:
    return ", ".join(map(shape_name, each_shape(tails)))


def _table(distribution: Any, levels: Floats) -> Floats:
    if hasattr(distribution, "pmf") and hasattr(distribution, "ppf"):
        raise ValueError(f"tails must be continuous distributions; got {shape_name(distribution)}")
    try:
        with warnings.catch_warnings():  # the core allows for a failure far out in a tail
            warnings.simplefilter("ignore")
            table = np.asarray(distribution.ppf(levels.copy()), dtype=float)
    except (TypeError, ValueError) as error:
        raise TypeError(f"each of tails needs a ppf that takes an array alone: {error}") from None
    if table.shape != levels.shape:
        raise ValueError(
            f"each of tails must be one distribution; its ppf gave shape {table.shape}"
        )
    return table


def tabulate(tails: Any) -> tuple[Floats, ...]:
    """Each one's quantiles, at the levels that the core reads."""
    if not each_shape(tails) or not all(
        callable(getattr(shape, "ppf", None)) for shape in each_shape(tails)
    ):
        raise TypeError(
            "tails must be 'normal', 'light', 'heavy', 'extreme', or one or more distributions "
            f"with a ppf; got {tails!r}"
        )
    levels = np.array(_core.tabulated_levels())
    return tuple(_table(distribution, levels) for distribution in each_shape(tails))
