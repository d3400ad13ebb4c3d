"""From what users pass as `x` to the samples that the core reads."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import check_same_index, computed, named_columns, numeric, unmask
from .checks import whole
from .flags import Flags, read_flags
from .groups import checked_labels, group
from .labels import Coded, Codes, code_labels, label_array
from .request import Request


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
    lots: Codes | None = None  # the same
    lot_labels: NDArray[Any] | None = None  # by code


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


def _read_lots(lots: Any, x: Any, shape: tuple[int, ...], axis: int | None, threads: int) -> Coded:
    """A label for each value along the axis, or for every value; the codes are shaped like x."""
    lots = computed(lots)
    if len(shape) > 1 and getattr(lots, "shape", None) == shape:
        check_same_index(x, lots, "lots")
        distinct, codes = code_labels(np.asanyarray(lots).reshape(-1), "lots", threads)
        return Coded(distinct, codes.reshape(shape))
    size = math.prod(shape) if axis is None else shape[axis]
    distinct, codes = code_labels(
        checked_labels(lots, x if not axis else None, size, "lots"), "lots", threads
    )
    if axis is None:
        return Coded(distinct, codes.reshape(shape))
    along = [size if other == axis else 1 for other in range(len(shape))]
    return Coded(distinct, np.broadcast_to(codes.reshape(along), shape))


def _arranged(
    x: Any, arrays: dict[str, NDArray[Any]], axis: int | None, groups: Any, threads: int
) -> Batch:
    """`arrays` has the values, and any mask and marks, all of one shape."""
    given = arrays["values"].size
    if axis is None:
        order: Any = "F" if arrays["values"].flags.f_contiguous else "C"
        arrays, axis = {name: one.reshape(-1, order=order) for name, one in arrays.items()}, 0
    if groups is not None:
        mask = arrays.pop("mask", None)
        as_floats = [one if one.dtype.kind == "f" else one.astype(float) for one in arrays.values()]
        dealt, sizes, labels, keys = group(x, as_floats, mask, groups, threads)
        arrays = {
            name: new if name == "values" else new.astype(old.dtype)
            for (name, old), new in zip(arrays.items(), dealt, strict=True)
        }
        batch = ragged(arrays.pop("values"), sizes, labels.shape, labels, given)._replace(keys=keys)
    else:
        if axis < arrays["values"].ndim - 1:
            arrays = {name: np.moveaxis(one, axis, -1) for name, one in arrays.items()}
        shape = arrays["values"].shape[:-1]
        if (mask := arrays.pop("mask", None)) is None:
            batch = Batch(arrays.pop("values"), shape, given=given)
        else:
            arrays = {name: one[~mask] for name, one in arrays.items()}
            batch = ragged(arrays.pop("values"), np.ravel((~mask).sum(axis=-1)), shape, None, given)
    if not arrays:
        return batch
    marks: dict[str, Any] = {name: np.ascontiguousarray(one) for name, one in arrays.items()}
    return batch._replace(**marks)


def as_batch(
    x: Any,
    axis: int | None = 0,
    groups: Any = None,
    threads: int = 0,
    censored: Any = None,
    lots: Any = None,
) -> Batch:
    x, names, lot_labels = computed(x), None, None
    if hasattr(type(x), "columns"):
        columns = named_columns(x)
        parts = [numeric(column, f"column {name!r} of x") for name, column in columns]
        values, mask = np.stack(parts).T if parts else np.empty((0, 0)), None
        if axis in (0, -2):
            names = label_array([name for name, _ in columns])
        elif axis is not None and hasattr(x, "index"):
            names = label_array(x.index)
    else:
        values, mask = unmask(x)
        parts = [values]
    if values.ndim == 0:
        raise TypeError(f"x must be a sequence of numbers; got {x!r}")
    if axis is not None:
        axis = whole("axis", axis, -values.ndim, values.ndim - 1) % values.ndim
    arrays = {"values": values} if mask is None else {"values": values, "mask": mask}
    if censored is not None:
        arrays["censored"] = read_flags(censored, x, values, mask)
    if lots is not None:
        lot_labels, arrays["lots"] = _read_lots(lots, x, values.shape, axis, threads)
    batch = _arranged(x, arrays, axis, groups, threads)
    single = "f" in [part.dtype.char for part in parts]
    if names is None and lot_labels is None and not single:
        return batch
    labels = names if groups is None else batch.labels
    return batch._replace(labels=labels, single=single, lot_labels=lot_labels)


def for_marks(request: Request, batch: Batch, censoring: str) -> Request:
    """The request as it stands for these samples."""
    request = request.censored(censoring, batch.censored)
    return request if batch.lots is None else request._replace(in_lots=True)
