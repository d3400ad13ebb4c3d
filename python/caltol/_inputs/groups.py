"""Values in the order of their groups, by one key or several."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .arrays import Floats, Mask, computed, is_arrow, is_frame, named_columns
from .labels import Coded, checked_labels, code_labels, label_array


@dataclass(frozen=True)
class Grouping:
    """Which group each value is in. A group's number is its code less `least`."""

    codes: NDArray[Any]
    count: int
    distinct: NDArray[Any] | np.dtype[Any]  # by number; or the type of labels that are the codes
    threads: int
    least: int = 0
    keys: tuple[Any, ...] | None = None  # the names of several, each None if it has none
    kept: Mask | None = None  # the values that are not masked

    def deal(self, array: NDArray[Any]) -> tuple[Floats, NDArray[Any]]:
        """Its elements in the order of their groups, and each group's size."""
        if self.kept is None:
            return _core.group(array, self.codes, self.least, self.count, self.threads)
        return _core.group(
            array[self.kept], self.codes[self.kept], self.least, self.count, self.threads
        )

    def for_table(self, shape: tuple[int, ...], axis: int) -> Grouping:
        """The grouping of a table's flattened values, with a group for each group and column."""
        present, codes = np.unique(self.codes, return_inverse=True)
        width = shape[1 - axis]
        cells = codes[:, None].astype(np.int64) * width + np.arange(width)
        return replace(
            self,
            codes=(cells.T if axis else cells).reshape(-1),
            count=len(present) * width,
            distinct=self.labels(present - self.least),
            least=0,
            kept=None if self.kept is None else self.kept.reshape(-1),
        )

    def present(self, sizes: NDArray[Any]) -> NDArray[Any]:
        """The numbers of the groups that occur. One whose values are all masked does."""
        return (
            np.flatnonzero(sizes) if isinstance(self.distinct, np.dtype) else np.arange(self.count)
        )

    def labels(self, present: NDArray[Any]) -> NDArray[Any]:
        if isinstance(self.distinct, np.dtype):
            return np.asarray(present + self.least, self.distinct)
        return self.distinct


def _fields_of(labels: Any) -> list[tuple[Any, Any]] | None:
    """The named parts of a pandas MultiIndex, or of a struct of polars or Arrow."""
    if hasattr(labels, "levels") and hasattr(labels, "get_level_values"):
        return [(name, labels.get_level_values(place)) for place, name in enumerate(labels.names)]
    if hasattr(labels, "to_physical") and str(labels.dtype).startswith("Struct"):
        return named_columns(labels.struct.unnest())
    if is_arrow(labels) and str(labels.type).startswith("struct"):
        return list(zip((field.name for field in labels.type), labels.flatten(), strict=True))
    return None


def several_keys(groups: Any, size: int) -> list[tuple[Any, Any]] | None:
    """Each key's name and labels; None for one key. A tuple for each value is one key."""
    if is_frame(groups):
        return named_columns(groups)
    if isinstance(groups, Mapping):
        return list(groups.items())
    if fields := _fields_of(groups):
        return fields
    if not isinstance(groups, list | tuple) or not groups:
        return None
    first = groups[0]
    is_column = isinstance(first, list) or np.shape(first)[:1] == (size,) != (len(groups),)
    if is_column or (hasattr(first, "__array__") and np.ndim(first) == 1):
        return [(getattr(key, "name", None), key) for key in groups]
    return None


def cross(keys: list[Coded], threads: int) -> Coded:
    """The combinations that occur, as tuples, in the order of the first key and then the next."""
    codes = keys[0].codes
    columns = [keys[0].distinct]
    for key in keys[1:]:
        pairs, codes = code_labels(codes * np.int64(len(key.distinct)) + key.codes, "", threads)
        earlier, own = np.divmod(pairs, len(key.distinct))
        columns = [*(column[earlier] for column in columns), key.distinct[own]]
    listed = (list(own) if own.dtype.kind in "mM" else own.tolist() for own in columns)
    return Coded(np.fromiter(zip(*listed, strict=True), object, len(columns[0])), codes)


def _by_counting(labels: Any, threads: int) -> Grouping | None:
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
    return Grouping(codes, most - least + 1, dtype, threads, least=least)


def group(
    x: Any, size: int, mask: Mask | None, groups: Any, threads: int, owner: str = "x"
) -> Grouping:
    """The groups of the `size` values or rows of `x`, which messages call `owner`."""
    groups, names = computed(groups, "groups"), None
    if (several := several_keys(groups, size)) is None:
        labels = checked_labels(groups, x, size, "groups", owner)
        plain = mask is None and not (isinstance(labels, np.ndarray) and hasattr(labels, "mask"))
        if plain and (counted := _by_counting(labels, threads)):
            return counted
        distinct, codes = code_labels(labels, "groups", threads)
    elif not several:
        raise ValueError("groups has no keys")
    else:
        keys = []
        for number, (key, labels) in enumerate(several):
            name = f"key {number if key is None else key!r} of groups"
            keys.append(code_labels(checked_labels(labels, x, size, name, owner), name, threads))
        distinct, codes = cross(keys, threads)
        names = tuple(key for key, _ in several)
    kept = None if mask is None else ~mask
    return Grouping(codes, len(distinct), distinct, threads, keys=names, kept=kept)
