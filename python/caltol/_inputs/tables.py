"""A band's covariates, or a region's attributes, as a table of floats."""

from __future__ import annotations

import datetime
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, computed, named_columns, numeric, unmask
from .times import NUMBERS, in_days


class Table(NamedTuple):
    values: Floats  # a row for each unit; dates and durations are in days, and masked entries NaN
    names: tuple[Any, ...] | None  # of the columns
    kinds: tuple[str, ...]
    shape: tuple[int, ...]  # as it was given


def _in_utc(moment: Any) -> Any:
    if not isinstance(moment, datetime.date) or moment != moment:
        return None
    if isinstance(moment, datetime.datetime) and moment.tzinfo:
        return moment.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    return moment


def _times(column: Any) -> NDArray[Any] | None:
    """As NumPy's dates or durations, if it holds such."""
    try:
        array = np.asarray(column)
    except ValueError:
        return None
    if array.dtype.kind != "O":
        return array if array.dtype.kind in "mM" else None
    present = [one for one in array.flat if one is not None]
    if present and all(isinstance(one, datetime.timedelta) for one in present):
        return array.astype("timedelta64[us]")
    if not present or not all(isinstance(one, datetime.date) for one in present):
        return None
    return np.array(list(map(_in_utc, array.flat)), "datetime64[us]").reshape(array.shape)


def _floats(column: Any, name: str, with_times: bool) -> tuple[Floats, str]:
    times = _times(column) if with_times else None
    if times is None:
        masked = sys.modules.get("numpy.ma")
        values, mask = (
            unmask(column)
            if masked and masked.isMaskedArray(column)
            else (numeric(column, name), None)
        )
        values = values.astype(float, copy=False)
        return values if mask is None else np.where(mask, np.nan, values), NUMBERS
    return in_days(times)


def as_table(x: Any, name: str = "x", with_times: bool = False) -> Table:
    """Anything but a frame or an array of two axes is one column."""
    x = computed(x)
    if hasattr(type(x), "columns"):
        columns = named_columns(x)
        if not columns:
            raise ValueError(f"{name} has no columns")
        parts = [_floats(one, f"column {label!r} of {name}", with_times) for label, one in columns]
        values = np.stack([part for part, _ in parts]).T
        names = tuple(label for label, _ in columns)
        return Table(values, names, tuple(kind for _, kind in parts), values.shape)
    values, kind = _floats(x, name, with_times)
    if values.ndim > 2:
        raise ValueError(f"{name} must have one axis or two; got shape {values.shape}")
    table = values if values.ndim == 2 else values.reshape(-1, 1)
    label = getattr(x, "name", None)
    return Table(table, (label,) if label else None, (kind,) * table.shape[1], values.shape)


def in_order(table: Table, names: tuple[Any, ...] | None, name: str) -> Table:
    """A frame's columns by their names, where the model has names too."""
    if len(table.shape) < 2 or None in (names, table.names) or names == table.names:
        return table
    given = list(table.names or ())
    if lacking := [label for label in names or () if label not in given]:
        raise ValueError(f"{name} has no column {lacking[0]!r}; it has {given}")
    places = [given.index(label) for label in names or ()]
    values = table.values[:, places]
    return Table(values, names, tuple(table.kinds[place] for place in places), values.shape)


def for_each_column(
    name: str, given: Any, names: tuple[Any, ...] | None, count: int, usual: Any
) -> list[Any]:
    """One entry for all columns, one for each, or a mapping by name in which `usual` fills gaps."""
    if hasattr(given, "keys"):
        known = list(range(count)) if names is None else list(names)
        if unknown := [key for key in dict(given) if key not in known]:
            raise ValueError(f"{name} names a column {unknown[0]!r}, and the columns are {known}")
        return [given.get(key, usual) for key in known]
    if isinstance(given, str) or not np.ndim(given):
        return [given] * count
    if len(given) != count:
        raise ValueError(
            f"{name} must be one for all columns, or one for each of the {count}; got {len(given)}"
        )
    return list(given)
