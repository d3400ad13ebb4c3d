"""The one checked input: numbers from any container, with their masks, names and dates."""

from __future__ import annotations

import datetime
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .arrays import (
    Floats,
    Mask,
    as_one_array,
    column_names,
    computed,
    is_arrow,
    is_frame,
    named_columns,
    numeric,
)
from .times import NUMBERS, in_days


class Data(NamedTuple):
    values: NDArray[Any]  # floats, shaped as they were given; dates and durations are in days
    mask: Mask | None = None  # True where a value is masked; None if none is
    names: tuple[Any, ...] | None = None  # of a frame's columns, or of a lone column
    kinds: tuple[str, ...] = (NUMBERS,)  # one for each column, or one for all
    restored: tuple[bool, ...] = ()  # for each column, whether it was float32 before it was read

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        """The public functions take this class as they take any array."""
        return np.array(self.values, dtype)

    @property
    def width(self) -> int:
        """Anything but two axes is one column."""
        return self.values.shape[1] if self.values.ndim == 2 else 1

    @property
    def column_kinds(self) -> tuple[str, ...]:
        return self.kinds if len(self.kinds) == self.width else self.kinds * self.width

    @property
    def float32_columns(self) -> tuple[bool, ...]:
        """For each column, whether the user holds it as float32."""
        return self.restored or (self.values.dtype == np.float32,) * self.width

    def rows(self, name: str) -> Floats:
        """The values as doubles, with a row for each unit, and NaN where a value is masked."""
        if self.values.ndim > 2:
            raise ValueError(f"{name} must have one axis or two; got shape {self.values.shape}")
        values = self.values.reshape(len(self.values) if self.values.ndim else 1, self.width)
        if self.mask is not None:
            values = np.where(self.mask.reshape(values.shape), np.nan, values)
        if values.dtype == np.float32:
            return (
                as_doubles(values.T.ravel(), [len(values)] * self.width).reshape(self.width, -1).T
            )
        return values


def offsets_of(sizes: Any) -> NDArray[np.uintp]:
    offsets = np.zeros(len(sizes) + 1, np.uintp)
    offsets[1:] = np.cumsum(sizes)
    return offsets


def as_doubles(singles: NDArray[Any], sizes: Any) -> Floats:
    """Consecutive float32 samples. One of short decimals gets the doubles of its digits."""
    doubles = np.array(singles, np.float64)
    _core.restore_typed_digits(doubles, offsets_of(sizes))
    return doubles


def _is_absent(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return True
    return value is None or (isinstance(value, float) and value != value)


def _in_utc(moment: Any) -> Any:
    if isinstance(moment, datetime.datetime) and moment.tzinfo:
        return moment.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    return moment


def _as_times(x: Any) -> NDArray[Any] | None:
    """The values as NumPy's dates or durations; None if they are neither."""
    try:
        array = np.asarray(x)
    except ValueError:
        return None
    if array.dtype.kind != "O":
        return array if array.dtype.kind in "mM" else None
    given = [None if _is_absent(value) else _in_utc(value) for value in array.flat]
    if not (present := [value for value in given if value is not None]):
        return np.full(array.shape, np.datetime64("NaT", "us")) if array.size else None
    for types, dtype in (
        ((datetime.timedelta, np.timedelta64), "timedelta64[us]"),
        ((datetime.date, np.datetime64), "datetime64[us]"),
    ):
        if all(isinstance(value, types) for value in present):
            return np.array(given, dtype).reshape(array.shape)
    return None


def _holds_masks(x: Any, masked: type) -> bool:
    kinds = set(map(type, x))
    if any(issubclass(kind, masked) or hasattr(kind, "__dask_graph__") for kind in kinds):
        return True
    return any(issubclass(kind, list | tuple) for kind in kinds) and any(
        _holds_masks(part, masked) for part in x if isinstance(part, list | tuple)
    )


def _stacked(parts: list[Data], name: str) -> Data:
    """Along a new first axis. A part that is masked throughout has no kind of its own."""
    masks = [
        np.zeros(part.values.shape, bool) if part.mask is None else part.mask for part in parts
    ]
    kinds = {part.kinds for part, mask in zip(parts, masks, strict=True) if not mask.all()}
    if len(kinds) > 1:
        raise TypeError(f"{name} must not mix numbers, dates and durations")
    values = numeric([part.values for part in parts], name)
    if all(
        part.values.dtype == np.float32 or mask.all()
        for part, mask in zip(parts, masks, strict=True)
    ):
        values = values.astype(np.float32)
    return Data(values, np.array(masks), kinds=kinds.pop() if kinds else (NUMBERS,))


def _read_array(x: Any, name: str, with_times: bool) -> Data:
    """Masks are found at any depth of nested lists."""
    mask = None
    if isinstance(x, list | tuple) and x and is_arrow(x[0]):
        x = list(map(computed, x))
    if masked := sys.modules.get("numpy.ma"):  # if it was never imported, nothing has a mask
        if isinstance(x, list | tuple) and _holds_masks(x, masked.MaskedArray):
            return _stacked([_read_array(computed(part), name, with_times) for part in x], name)
        if isinstance(x, masked.MaskedArray) and masked.is_masked(x):
            mask = masked.getmaskarray(x)
            x = (
                np.where(mask, None, x.data)
                if x.dtype == object
                else x.filled(np.zeros((), x.dtype))
            )
    if with_times and (times := _as_times(x)) is not None:
        days, kind = in_days(times)
        return Data(days, mask, kinds=(kind,))
    return Data(numeric(x, name), mask)


def read_columns(columns: list[tuple[Any, Any]], name: str, with_times: bool) -> Data:
    """Reads a frame, from each column's name and values."""
    if not columns:
        return Data(np.empty((0, 0)), names=())
    parts = [_read_array(own, f"column {label!r} of {name}", with_times) for label, own in columns]
    arrays = [
        part.values if part.mask is None else np.where(part.mask, np.nan, part.values)
        for part in parts
    ]
    restored: tuple[bool, ...] = ()
    if len({array.dtype for array in arrays}) > 1:
        restored = tuple(array.dtype == np.float32 for array in arrays)
        arrays = [
            as_doubles(array.ravel(), [array.size]).reshape(array.shape) if is_single else array
            for array, is_single in zip(arrays, restored, strict=True)
        ]
    return Data(
        np.stack(arrays).T,
        names=tuple(label for label, _ in columns),
        kinds=tuple(part.kinds[0] for part in parts),
        restored=restored,
    )


def read_data(x: Any, name: str = "x", *, with_times: bool = False) -> Data:
    if isinstance(x, Data):  # the file reader has made it
        return x
    x = computed(x, name)
    if is_frame(x):
        if (array := as_one_array(x)) is not None:
            return Data(numeric(array, name), names=tuple(column_names(x)))
        return read_columns(named_columns(x), name, with_times)
    data = _read_array(x, name, with_times)
    label = getattr(x, "name", None)
    return data._replace(names=(label,)) if label and data.values.ndim == 1 else data
