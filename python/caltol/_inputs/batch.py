"""From what users pass as `x` to the samples that the core reads."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import computed, named_columns, numeric, unmask
from .checks import whole
from .flags import Flags, read_flags
from .groups import group
from .labels import label_array


class Batch(NamedTuple):
    """Samples along the last axis of `values` or, with `offsets`, consecutive runs of it."""

    values: NDArray[Any]
    shape: tuple[int, ...]  # of the results; empty for one sample
    offsets: NDArray[np.uintp] | None = None
    labels: NDArray[Any] | None = None
    given: int = 0  # the number of values passed, masked ones included
    single: bool = False  # whether any were float32
    keys: tuple[Any, ...] | None = None  # the names of the keys, if the labels are tuples of them
    censored: Flags | None = None  # contiguous, and shaped like `values`


def ragged(
    values: NDArray[Any],
    sizes: Any,
    shape: tuple[int, ...],
    labels: NDArray[Any] | None,
    given: int,
) -> Batch:
    offsets = np.zeros(len(sizes) + 1, dtype=np.uintp)
    offsets[1:] = np.cumsum(sizes)
    return Batch(values.astype(np.float64, copy=False), shape, offsets, labels, given)


def as_batch(
    x: Any, axis: int | None = 0, groups: Any = None, threads: int = 0, censored: Any = None
) -> Batch:
    x = computed(x)
    is_frame = hasattr(type(x), "columns")
    if is_frame:
        parts = [numeric(column, f"column {name!r} of x") for name, column in named_columns(x)]
        values, mask = np.stack(parts).T if parts else np.empty((0, 0)), None
    else:
        values, mask = unmask(x)
        parts = [values]
    single = any(part.dtype.char == "f" for part in parts)
    if values.ndim == 0:
        raise TypeError(f"x must be a sequence of numbers; got {x!r}")
    flags = None if censored is None else read_flags(censored, x, values, mask)
    if axis is None:
        order: Any = "F" if values.flags.f_contiguous else "C"
        values, axis = values.reshape(-1, order=order), 0
        mask, flags = (
            None if one is None else one.reshape(-1, order=order) for one in (mask, flags)
        )
    axis = whole("axis", axis, -values.ndim, values.ndim - 1) % values.ndim
    if groups is not None:
        arrays = [values] if flags is None else [values, flags.astype(np.float32)]
        (grouped, *marks), sizes, labels, keys = group(x, arrays, mask, groups, threads)
        batch = ragged(grouped, sizes, labels.shape, labels, len(values))
        return batch._replace(single=single, keys=keys, censored=marks[0] != 0 if marks else None)

    names = None
    if is_frame and values.ndim == 2 and (axis == 0 or hasattr(x, "index")):
        names = label_array([name for name, _ in named_columns(x)] if axis == 0 else x.index)
    if axis < values.ndim - 1:
        values = np.moveaxis(values, axis, -1)
    shape = values.shape[:-1]
    flags = None if flags is None else np.ascontiguousarray(np.moveaxis(flags, axis, -1))
    if mask is None:
        return Batch(values, shape, None, names, values.size, single, censored=flags)
    kept = ~np.moveaxis(mask, axis, -1)
    sizes = np.ravel(kept.sum(axis=-1))
    batch = ragged(values[kept], sizes, shape, names, values.size)
    return batch._replace(single=single, censored=None if flags is None else flags[kept])
