"""From what users pass as `x` to arrays that the core reads."""

from __future__ import annotations

import contextlib
import math
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._checks import whole

Floats = NDArray[np.float64]


class Batch(NamedTuple):
    """One sample a row of `values` or, with `offsets`, consecutive runs of it."""

    values: NDArray[Any]
    shape: tuple[int, ...]  # of the results; empty for one sample
    offsets: NDArray[np.uintp] | None = None
    labels: NDArray[Any] | None = None
    given: int = 0  # the number of values passed, masked ones included


def _from_objects(array: NDArray[Any], name: str) -> Floats:
    pandas = sys.modules.get("pandas")
    missing = pandas.NA if pandas else None
    floats = np.empty(array.size)
    for position, value in enumerate(array.flat):
        if value is None or value is missing:
            floats[position] = math.nan
        elif isinstance(value, str | bytes):
            raise TypeError(f"{name} must hold numbers, not text; value {position} is {value!r}")
        elif isinstance(
            value, bool | np.bool_ | complex | np.ndarray | np.datetime64
        ) or not hasattr(value, "__float__"):
            raise TypeError(f"{name} must hold real numbers; value {position} is {value!r}")
        else:
            try:
                floats[position] = float(value)
            except OverflowError:
                raise ValueError(f"value {position} of {name} is too large for a float") from None
    return floats.reshape(array.shape)


def numeric(x: Any, name: str = "x") -> NDArray[Any]:
    """An aligned float32 or float64 array; the same memory where `x` is one already."""
    try:
        array = np.asarray(x)
    except ValueError:
        raise ValueError(
            f"{name} must be rectangular; for samples of different sizes, join them and give groups"
        ) from None
    kind = array.dtype.kind
    if kind in "OUST":
        return _from_objects(np.asarray(x, dtype=object), name)
    if kind not in "fiu":
        raise TypeError(f"{name} must hold real numbers; got values of type {array.dtype}")
    if kind != "f" and array.size and max(int(array.max()), -int(array.min())) > 2**53:
        raise ValueError(
            f"{name} has integers beyond 2**53, which a float cannot hold exactly; subtract an "
            "offset, or convert them to float first"
        )
    if array.dtype.char in "df" and array.dtype.isnative and array.flags.aligned:
        return array
    return array.astype(np.float64)


def _label_array(labels: Any) -> NDArray[Any]:
    """Keeps tuples whole, and keeps 1 from turning into "1" beside text."""
    if hasattr(labels, "__array__"):
        return np.asarray(labels)
    listed = list(labels)
    if len({type(one) for one in listed}) == 1 and isinstance(listed[0], int | float):
        return np.array(listed)
    return np.fromiter(listed, dtype=object, count=len(listed))


def _is_missing(value: Any) -> bool:
    same = value == value
    return value is None or not isinstance(same, bool | np.bool_) or not same


def _group_codes(groups: Any, size: int) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """The distinct labels, sorted where they can be, and each value's place among them."""
    if isinstance(groups, str) or not hasattr(groups, "__len__"):
        raise TypeError(f"groups must be a sequence with one label for each value; got {groups!r}")
    given = _label_array(groups)
    if given.shape != (size,):
        raise ValueError(
            f"groups must have one label for each of the {size} values of x; got shape "
            f"{given.shape}"
        )
    if given.dtype.kind == "O":
        distinct = list(dict.fromkeys(given))
        missing = any(map(_is_missing, distinct))
    else:
        missing = bool((given != given).any())
    if missing or np.ma.is_masked(groups):
        raise ValueError("groups has a missing label; label those values, or leave them out")
    if given.dtype.kind != "O":
        return np.unique(given, return_inverse=True)
    with contextlib.suppress(TypeError):
        distinct = sorted(distinct)
    place = {one: code for code, one in enumerate(distinct)}
    return _label_array(distinct), np.fromiter(map(place.get, given), dtype=np.intp, count=size)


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
    labels, codes = _group_codes(groups, given)
    if mask is not None:
        values, codes = values[~mask], codes[~mask]
    sizes = np.bincount(codes, minlength=len(labels))
    return ragged(values[np.argsort(codes, kind="stable")], sizes, labels.shape, labels, given)


def _unmask(x: Any) -> tuple[NDArray[Any], NDArray[np.bool_] | None]:
    masked = sys.modules.get("numpy.ma")
    if (
        masked is not None
        and isinstance(x, list | tuple)
        and masked.MaskedArray in set(map(type, x))
    ):
        x = masked.stack(x)
    if masked is not None and masked.is_masked(x):
        return numeric(x.filled(0)), masked.getmaskarray(x)
    return numeric(x), None


def _from_frame(frame: Any) -> NDArray[Any]:
    """Works on pandas and polars alike."""
    columns = [column for _, column in frame.items()] if hasattr(frame, "items") else frame
    arrays = [numeric(column, f"column {column.name!r} of x") for column in columns]
    return np.stack(arrays).T if arrays else np.empty((0, 0))


def as_batch(x: Any, axis: int | None = 0, groups: Any = None) -> Batch:
    is_frame = hasattr(type(x), "columns")
    values, mask = (_from_frame(x), None) if is_frame else _unmask(x)
    if values.ndim == 0:
        raise TypeError(f"x must be a sequence of numbers; got {x!r}")
    if axis is None:
        values, mask, axis = values.reshape(-1), None if mask is None else mask.reshape(-1), 0
    axis = whole("axis", axis, -values.ndim, values.ndim - 1) % values.ndim
    if groups is not None:
        return _grouped(values, mask, groups)

    labels = None
    if is_frame and values.ndim == 2 and (axis == 0 or hasattr(x, "index")):
        labels = _label_array(x.columns if axis == 0 else x.index)
    shape = values.shape[:axis] + values.shape[axis + 1 :]

    def as_rows(array: NDArray[Any]) -> NDArray[Any]:
        moved = array if axis == array.ndim - 1 else np.moveaxis(array, axis, -1)
        return moved.reshape(math.prod(shape), array.shape[axis])

    if mask is None:
        return Batch(as_rows(values), shape, None, labels, values.size)
    kept = ~as_rows(mask)
    return ragged(as_rows(values)[kept], kept.sum(axis=1), shape, labels, values.size)
