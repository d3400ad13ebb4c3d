"""Which values are censored."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arrays import check_same_index, computed, named_columns

Flags = NDArray[np.bool_]


def read_flags(censored: Any, x: Any, values: NDArray[Any], mask: Flags | None) -> Flags:
    """`values` and `mask` are those of `x`. A flag may be missing where its value is."""
    censored = computed(censored)
    check_same_index(x, censored, "censored")
    if hasattr(type(censored), "columns"):
        columns = named_columns(censored)
        if hasattr(type(x), "columns"):
            own, wanted = ([name for name, _ in named] for named in (columns, named_columns(x)))
            if own != wanted and set(own) & set(wanted):
                raise ValueError(f"censored must have the columns of x in their order; got {own}")
        flags = np.stack([np.asarray(column) for _, column in columns]).T
    else:
        flags = np.asanyarray(censored)
    if flags.shape != values.shape:
        raise ValueError(f"censored must have the shape of x, {values.shape}; got {flags.shape}")
    if flags.dtype == bool and not hasattr(flags, "mask"):
        return flags
    needed = ~np.isnan(values) if mask is None else ~np.isnan(values) & ~mask
    given = (
        np.ma.filled(flags.astype(object), None)[needed]
        if flags.dtype.kind in "bO"
        else flags[needed]
    )
    if odd := [
        one
        for one in given[: 1 if flags.dtype.kind not in "bO" else None].tolist()
        if not isinstance(one, bool | np.bool_)
    ]:
        raise TypeError(
            "censored must hold True (the value is only a bound) or False for each value; got "
            f"{odd[0]!r}. Files differ on whether 1 means a detect, so compare: column == 1"
        )
    found = np.zeros(values.shape, bool)
    found[needed] = given
    return found
