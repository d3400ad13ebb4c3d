"""From checked data and their marks to the samples that the core reads."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Mask, computed, is_frame
from .checks import whole
from .data import as_doubles, offsets_of, read_data
from .groups import group
from .labels import label_array
from .marks import NO_MARKS, Marks, read_marks
from .request import Request


class Batch(NamedTuple):
    """Samples along the last axis of `values` or, with `offsets`, consecutive runs of it."""

    values: NDArray[Any]
    shape: tuple[int, ...] = ()  # of the results; empty for one sample
    offsets: NDArray[np.uintp] | None = None
    labels: NDArray[Any] | None = None
    given: int = 0  # the number of values passed, masked ones included
    keys: tuple[Any, ...] | None = None  # the names of the keys, if the labels are tuples of them
    marks: Marks = NO_MARKS  # contiguous, and shaped like `values`
    mask: Mask | None = None  # of the values that were passed, if any were masked
    restored: Mask | None = None  # for each sample, whether it was float32 and is now doubles

    def for_core(self, request: Request) -> dict[str, Any]:
        """The values and their marks, as the core's arguments."""
        censored = self.marks.censored if request.censoring else None
        return {
            "values": self.values,
            "offsets": self.offsets,
            "censored": censored,
            "lots": self.marks.lot_levels,
        }


def ragged(values: NDArray[Any], sizes: Any, labels: NDArray[Any] | None = None) -> Batch:
    doubles = as_doubles(values, sizes) if values.dtype == np.float32 else values
    return Batch(doubles, (len(sizes),), offsets_of(sizes), labels, given=len(values))


def _by_groups(
    x: Any, values: NDArray[Any], mask: Mask | None, marks: Marks, groups: Any, threads: int
) -> Batch:
    grouping = group(x, values, mask, groups, threads)
    dealt, sizes = grouping.deal(values)
    if values.dtype == np.float32:
        dealt = as_doubles(dealt, sizes)
    present = grouping.present(sizes)
    marks = marks.arranged(lambda array: grouping.deal(array.astype(float))[0].astype(array.dtype))
    return ragged(dealt, sizes[present], grouping.labels(present))._replace(
        keys=grouping.keys, marks=marks
    )


def _along_last_axis(values: NDArray[Any], mask: Mask | None, marks: Marks) -> Batch:
    shape = values.shape[:-1]
    if mask is None:
        return Batch(values, shape, marks=marks.arranged(np.ascontiguousarray))
    kept = ~mask
    batch = ragged(values[kept], np.ravel(kept.sum(axis=-1)))
    return batch._replace(shape=shape, marks=marks.arranged(lambda array: array[kept]))


def as_batch(
    x: Any,
    *,
    axis: int | None = 0,
    groups: Any = None,
    censored: Any = None,
    lots: Any = None,
    threads: int = 0,
) -> Batch:
    x = computed(x)
    data = read_data(x)
    values, mask = data.values, data.mask
    if values.ndim == 0:
        raise TypeError(f"x must be a sequence of numbers; got {x!r}")
    if axis is not None:
        axis = whole("axis", axis, -values.ndim, values.ndim - 1) % values.ndim
    marks = read_marks(x, data, censored=censored, lots=lots, axis=axis, threads=threads)

    if axis is None or (axis < values.ndim - 1 and groups is None):
        order: Any = "F" if values.flags.f_contiguous else "C"

        def arrange(array: NDArray[Any]) -> NDArray[Any]:
            return array.reshape(-1, order=order) if axis is None else np.moveaxis(array, axis, -1)

        values, marks = arrange(values), marks.arranged(arrange)
        mask = None if mask is None else arrange(mask)
    if groups is not None:
        batch = _by_groups(x, values, mask, marks, groups, threads)
    else:
        batch = _along_last_axis(values, mask, marks)
        if is_frame(x) and axis == 0:
            batch = batch._replace(labels=label_array(data.names))
        elif is_frame(x) and axis == 1 and hasattr(x, "index"):
            batch = batch._replace(labels=label_array(x.index))
    restored = None
    if batch.values.dtype != np.float32 and any(singles := data.float32_columns):
        restored = np.full(batch.shape, singles if axis == 0 and values.ndim == 2 else True)
    return batch._replace(given=values.size, mask=mask, restored=restored)


def batch_and_request(
    x: Any,
    request: Request,
    *,
    axis: int | None,
    groups: Any,
    censored: Any,
    censoring: str,
    lots: Any,
    threads: int,
) -> tuple[Batch, Request]:
    """The samples in a job's data arguments, and the request as it stands for their marks."""
    if request.serial and axis is None and np.ndim(x) > 1:
        raise ValueError("serial needs the axis along which time runs; axis cannot be None")
    batch = as_batch(x, axis=axis, groups=groups, censored=censored, lots=lots, threads=threads)
    return batch, request.for_marks(batch.marks, censoring)
