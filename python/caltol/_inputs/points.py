"""What is matched to the columns that a band or region was fitted on: points, and arguments."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .arrays import Floats, computed, is_frame, named_columns
from .data import Data, read_columns, read_data
from .times import DATES, date_in_days


class Points(NamedTuple):
    rows: Floats
    is_one: bool  # whether a lone point was given, and not a sequence of them


def _entries_by_name(x: Any, names: tuple[Any, ...] | None) -> list[tuple[Any, Any]] | None:
    """The columns of a frame, or the entries of a dict or of a frame's row; else None."""
    if names is None:
        return None
    if is_frame(x):
        columns = named_columns(x)
        return None if len(columns) == len(names) == 1 else columns
    if not hasattr(x, "keys"):
        return None
    labels = list(x.keys())
    if not hasattr(x, "index") or (len(names) > 1 and labels != list(range(len(labels)))):
        return list(x.items())
    # A pandas Series may also be a column of points, or a point with no names.
    is_row = isinstance(names[0], str) and names[0] in labels
    return list(x.items()) if is_row or (len(names) > 1 and set(names) <= set(labels)) else None


def _with_dates_read(x: Any, kind: str, name: str) -> Any:
    """Text stands for a date where one is expected."""
    if kind != DATES or is_frame(x) or (texts := np.asarray(x)).dtype.kind != "U":
        return x
    days = np.reshape([date_in_days(text, name) for text in texts.flat], texts.shape)
    return np.datetime64(0, "us") + np.round(days * 86_400e6).astype("timedelta64[us]")


def _by_name(
    entries: list[tuple[Any, Any]], names: tuple[Any, ...], kinds: tuple[str, ...], name: str
) -> Data:
    labels = [label for label, _ in entries]
    if lacking := [label for label in names if label not in labels]:
        raise ValueError(f"{name} has no column {lacking[0]!r}; it has {labels}")
    if tuple(labels) != names:
        entries = [entries[labels.index(label)] for label in names]
    dated = [
        (label, _with_dates_read(own, kind, name))
        for (label, own), kind in zip(entries, kinds, strict=True)
    ]
    if len({np.shape(own) for _, own in dated}) > 1:
        raise ValueError(f"{name} must have as many values for each column")
    return read_columns(dated, name, with_times=True)


def read_points(x: Any, names: tuple[Any, ...] | None, kinds: tuple[str, ...], name: str) -> Points:
    """For a model whose columns have these names, if any, and kinds."""
    x = computed(x)
    if names is not None and (entries := _entries_by_name(x, names)) is not None:
        data = _by_name(entries, names, kinds, name)
        is_one = data.values.ndim == 1
    else:
        data = read_data(_with_dates_read(x, kinds[0], name), name, with_times=True)
        is_one = data.values.ndim == (0 if len(kinds) == 1 else 1)
    if is_one:
        mask = None if data.mask is None else data.mask.reshape(1, -1)
        data = data._replace(values=data.values.reshape(1, -1), mask=mask)
    if data.width != len(kinds):
        raise ValueError(
            f"{name} must have a column for each of the {len(kinds)} in the fit; got {data.width}"
        )
    rows = data.rows(name)
    if data.column_kinds != kinds and not np.isnan(rows).all():
        raise TypeError(
            f"{name} must hold {' and '.join(kinds)}, as it did in the fit; got "
            f"{' and '.join(data.column_kinds)}"
        )
    return Points(rows, is_one)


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
