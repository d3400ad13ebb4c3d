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
    """Samples along the last axis of `values` or, with `offsets`, consecutive runs of it."""

    values: NDArray[Any]
    shape: tuple[int, ...]  # of the results; empty for one sample
    offsets: NDArray[np.uintp] | None = None
    labels: NDArray[Any] | None = None
    given: int = 0  # the number of values passed, masked ones included
    single: bool = False  # whether any were float32


def _inexact(name: str) -> ValueError:
    return ValueError(
        f"{name} has integers beyond 2**53, which a float cannot hold exactly; subtract an "
        "offset, or convert them to float first"
    )


def _may_hide_integers(x: Any) -> bool:
    """Whether NumPy may have made floats of integers, as it does beside a float or a null."""
    declared = getattr(x, "dtype", getattr(x, "type", None))
    return isinstance(x, list | tuple) or "int" in str(declared).lower()


def _as_objects(x: Any) -> NDArray[Any]:
    listing = next((name for name in ("to_pylist", "to_list", "tolist") if hasattr(x, name)), None)
    return np.asarray(getattr(x, listing)() if listing else x, dtype=object)


def _computed(x: Any) -> Any:
    """A Dask collection's own conversion to an array drops its mask."""
    return x.compute() if hasattr(type(x), "__dask_graph__") else x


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
        elif isinstance(value, int | np.integer) and abs(int(value)) > 2**53:
            raise _inexact(name)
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
        raise _inexact(name)
    if kind == "f" and array is not x and _may_hide_integers(x) and (abs(array) >= 2.0**53).any():
        return _from_objects(_as_objects(x), name)
    if array.dtype.char in "df" and array.dtype.isnative and array.flags.aligned:
        return array
    return array.astype(np.float64)


def _label_array(labels: Any) -> NDArray[Any]:
    """Keeps tuples whole, and keeps 1 from turning into "1" beside text."""
    if hasattr(labels, "to_pylist") and str(labels.type).startswith("dictionary"):
        labels = labels.to_pylist()  # its own conversion gives a null the last label
    if hasattr(labels, "__array__"):
        array = np.asarray(labels)
        return array.astype(object) if hasattr(array.dtype, "na_object") else array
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
        try:
            distinct = list(dict.fromkeys(given))
        except TypeError as error:
            if not any(one is np.ma.masked for one in given):
                raise TypeError(
                    f"groups must hold labels such as text or numbers: {error}"
                ) from None
            distinct = [None]
        missing = any(map(_is_missing, distinct))
    else:
        missing = bool((given != given).any())
    if missing or np.ma.is_masked(groups) or (hasattr(groups, "isna") and np.any(groups.isna())):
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


def _holds_masks(x: Any, masked: type) -> bool:
    kinds = set(map(type, x))
    if any(issubclass(kind, masked) or hasattr(kind, "__dask_graph__") for kind in kinds):
        return True
    return any(issubclass(kind, list | tuple) for kind in kinds) and any(
        _holds_masks(part, masked) for part in x if isinstance(part, list | tuple)
    )


def _unmask(x: Any) -> tuple[NDArray[Any], NDArray[np.bool_] | None]:
    """The values, and which are masked, at any depth of nested lists."""
    masked = sys.modules.get("numpy.ma")
    if masked is None:
        return numeric(x), None
    if isinstance(x, list | tuple) and _holds_masks(x, masked.MaskedArray):
        parts = [_unmask(_computed(part)) for part in x]
        masks = [np.zeros(part.shape, bool) if mask is None else mask for part, mask in parts]
        return numeric([part for part, _ in parts]), np.array(masks)
    if isinstance(x, masked.MaskedArray) and masked.is_masked(x):
        return numeric(x.filled(0)), masked.getmaskarray(x)
    return numeric(x), None


def _from_frame(frame: Any) -> tuple[list[NDArray[Any]], Any]:
    """The columns and their names, for pandas, polars and Arrow alike."""
    if hasattr(frame, "column_names"):
        names, columns = frame.column_names, frame.columns
    else:
        names = frame.columns
        columns = [column for _, column in frame.items()] if hasattr(frame, "items") else frame
    return [
        numeric(column, f"column {name!r} of x")
        for name, column in zip(names, columns, strict=True)
    ], names


def _check_alignment(x: Any, groups: Any) -> None:
    pandas = sys.modules.get("pandas")
    indexed = pandas and all(isinstance(one, pandas.Series) for one in (x, groups))
    if indexed and len(x) == len(groups) and not x.index.equals(groups.index):
        raise ValueError(
            "x and groups have different indexes; pass groups.reindex(x.index) to match them by "
            "index, or groups.to_numpy() to match them by position"
        )


def as_batch(x: Any, axis: int | None = 0, groups: Any = None) -> Batch:
    x, groups = _computed(x), _computed(groups)
    _check_alignment(x, groups)
    is_frame = hasattr(type(x), "columns")
    if is_frame:
        parts, names = _from_frame(x)
        values, mask = np.stack(parts).T if parts else np.empty((0, 0)), None
    else:
        values, mask = _unmask(x)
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
        labels = _label_array(names if axis == 0 else x.index)
    if axis < values.ndim - 1:
        values = np.moveaxis(values, axis, -1)
    shape = values.shape[:-1]
    if mask is None:
        return Batch(values, shape, None, labels, values.size, single)
    kept = ~np.moveaxis(mask, axis, -1)
    sizes = np.ravel(kept.sum(axis=-1))
    return ragged(values[kept], sizes, shape, labels, values.size)._replace(single=single)
