"""Values in the order of their groups, by one key or several."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .arrays import Floats, check_same_index, computed, named_columns
from .labels import Coded, code_labels, label_array


class Grouped(NamedTuple):
    arrays: list[Floats]
    sizes: NDArray[Any]
    labels: NDArray[Any]  # with several keys, tuples
    keys: tuple[Any, ...] | None  # their names, each None if it has none


def _several_keys(groups: Any, size: int) -> list[tuple[Any, Any]] | None:
    """Each key's name and labels; None for one key. A tuple for each value is one key."""
    if hasattr(type(groups), "columns"):
        return named_columns(groups)
    if isinstance(groups, Mapping):
        return list(groups.items())
    if not isinstance(groups, list | tuple) or not groups:
        return None
    first = groups[0]
    is_column = isinstance(first, list) or np.shape(first)[:1] == (size,) != (len(groups),)
    if is_column or (hasattr(first, "__array__") and np.ndim(first) == 1):
        return [(getattr(key, "name", None), key) for key in groups]
    return None


def checked_labels(labels: Any, x: Any, size: int, name: str) -> Any:
    labels = computed(labels)
    if isinstance(labels, str) or not hasattr(labels, "__len__"):
        raise TypeError(f"{name} must be a sequence with one label for each value; got {labels!r}")
    if (shape := getattr(labels, "shape", (len(labels),))) != (size,):
        raise ValueError(
            f"{name} must have one label for each of the {size} values of x; got shape {shape}"
        )
    check_same_index(x, labels, name.rpartition(" of ")[2])
    return labels


def cross(keys: list[Coded], threads: int) -> Coded:
    """The combinations that occur, as tuples, in the order of the first key and then the next."""
    codes = keys[0].codes
    columns = [keys[0].distinct]
    for key in keys[1:]:
        pairs, codes = code_labels(codes * np.int64(len(key.distinct)) + key.codes, "", threads)
        earlier, own = np.divmod(pairs, len(key.distinct))
        columns = [*(column[earlier] for column in columns), key.distinct[own]]
    listed = (list(one) if one.dtype.kind in "mM" else one.tolist() for one in columns)
    return Coded(np.fromiter(zip(*listed, strict=True), object, len(columns[0])), codes)


def _deal(
    arrays: list[NDArray[Any]], codes: NDArray[Any], least: int, count: int, threads: int
) -> tuple[list[Floats], NDArray[Any]]:
    dealt = [_core.group(array, codes, least, count, threads) for array in arrays]
    return [array for array, _ in dealt], dealt[0][1]


def _by_counting(arrays: list[NDArray[Any]], labels: Any, threads: int) -> Grouped | None:
    """Whole numbers that lie close together are their own codes."""
    dtype = getattr(labels, "dtype", None)
    if hasattr(labels, "to_physical") and dtype is not None and dtype.is_integer():  # polars
        labels = label_array(labels)
        dtype = labels.dtype
    if not isinstance(dtype, np.dtype) or dtype.kind not in "iu" or not len(labels):
        return None
    array = np.asarray(labels)
    least, most = int(array.min()), int(array.max())
    if most - least > len(array) // 4 + 1024 or most >= 2**63:
        return None
    narrow = least >= 0 and dtype.itemsize <= 4
    codes = array.view(np.uint32) if narrow and dtype == np.int32 else array
    codes = np.ascontiguousarray(codes, np.uint32 if narrow else np.int64)
    grouped, sizes = _deal(arrays, codes, least, most - least + 1, threads)
    present = np.flatnonzero(sizes)
    return Grouped(grouped, sizes[present], (present + least).astype(dtype), None)


def group(
    x: Any, arrays: list[NDArray[Any]], mask: NDArray[np.bool_] | None, groups: Any, threads: int
) -> Grouped:
    """The values of `x` come first in `arrays`. A group whose values are all masked is kept."""
    values = arrays[0]
    if values.ndim != 1:
        raise ValueError(f"groups needs a one-dimensional x; got shape {values.shape}")
    groups, size, names = computed(groups), len(values), None
    if (several := _several_keys(groups, size)) is None:
        labels = checked_labels(groups, x, size, "groups")
        plain = mask is None and not (isinstance(labels, np.ndarray) and hasattr(labels, "mask"))
        if plain and (counted := _by_counting(arrays, labels, threads)):
            return counted
        distinct, codes = code_labels(labels, "groups", threads)
    elif not several:
        raise ValueError("groups has no keys")
    else:
        keys = []
        for number, (key, labels) in enumerate(several):
            name = f"key {number if key is None else key!r} of groups"
            keys.append(code_labels(checked_labels(labels, x, size, name), name, threads))
        distinct, codes = cross(keys, threads)
        names = tuple(key for key, _ in several)
    if mask is not None:
        arrays, codes = [array[~mask] for array in arrays], codes[~mask]
    return Grouped(*_deal(arrays, codes, 0, len(distinct), threads), distinct, names)
