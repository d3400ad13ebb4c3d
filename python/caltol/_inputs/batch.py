"""From what users pass as `x` to the samples that the core reads."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import computed, frame_columns, unmask
from .checks import whole
from .labels import check_alignment, group_codes, label_array


class Batch(NamedTuple):
    """Samples along the last axis of `values` or, with `offsets`, consecutive runs of it."""

    values: NDArray[Any]
    shape: tuple[int, ...]  # of the results; empty for one sample
    offsets: NDArray[np.uintp] | None = None
    labels: NDArray[Any] | None = None
    given: int = 0  # the number of values passed, masked ones included
    single: bool = False  # whether any were float32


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


def _grouped(values: NDArray[Any], mask: NDArray[np.bool_] | None, groups: Any) -> Batch:
    if values.ndim != 1:
        raise ValueError(f"groups needs a one-dimensional x; got shape {values.shape}")
    given = len(values)
    labels, codes = group_codes(groups, given)
    if mask is not None:
        values, codes = values[~mask], codes[~mask]
    sizes = np.bincount(codes, minlength=len(labels))
    return ragged(values[np.argsort(codes, kind="stable")], sizes, labels.shape, labels, given)


def as_batch(x: Any, axis: int | None = 0, groups: Any = None) -> Batch:
    x, groups = computed(x), computed(groups)
    check_alignment(x, groups)
    is_frame = hasattr(type(x), "columns")
    if is_frame:
        parts, names = frame_columns(x)
        values, mask = np.stack(parts).T if parts else np.empty((0, 0)), None
    else:
        values, mask = unmask(x)
        parts = [values]
    single = any(part.dtype.char == "f" for part in parts)
    if values.ndim == 0:
        raise TypeError(f"x must be a sequence of numbers; got {x!r}")
    if axis is None:
        order: Any = "F" if values.flags.f_contiguous else "C"
        values, axis = values.reshape(-1, order=order), 0
        mask = None if mask is None else mask.reshape(-1, order=order)
    axis = whole("axis", axis, -values.ndim, values.ndim - 1) % values.ndim
    if groups is not None:
        return _grouped(values, mask, groups)._replace(single=single)

    labels = None
    if is_frame and values.ndim == 2 and (axis == 0 or hasattr(x, "index")):
        labels = label_array(names if axis == 0 else x.index)
    if axis < values.ndim - 1:
        values = np.moveaxis(values, axis, -1)
    shape = values.shape[:-1]
    if mask is None:
        return Batch(values, shape, None, labels, values.size, single)
    kept = ~np.moveaxis(mask, axis, -1)
    sizes = np.ravel(kept.sum(axis=-1))
    return ragged(values[kept], sizes, shape, labels, values.size)._replace(single=single)
