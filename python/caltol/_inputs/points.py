"""What is matched to the columns that a band or region was fitted on: points, and arguments."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .arrays import Floats, computed, is_frame, named_columns
from .checks import bounds
from .data import Data, read_columns, read_data
from .times import DATES, date_in_days


class Points(NamedTuple):
    rows: Floats
    is_one: bool  # whether a lone point was given, and not a sequence of them


def _is_named_row(x: Any, names: tuple[Any, ...]) -> bool:
    """A dict, a named tuple, or a pandas Series whose index has names and not row numbers."""
    if hasattr(x, "_asdict") or isinstance(x, Mapping):
        return True
    if is_frame(x) or not hasattr(x, "keys"):
        return False
    labels = list(x.keys())
    if len(names) == 1:  # a Series is then most often a column of points
        return isinstance(names[0], str) and names[0] in labels
    return labels != list(range(len(labels))) or set(names) <= set(labels)


def _entries_by_name(x: Any, names: tuple[Any, ...]) -> list[tuple[Any, Any]] | None:
    """Each column's name and values, from a frame, a named row or a list of those; else None."""

    def as_dict(row: Any) -> dict[Any, Any]:
        return dict(row._asdict() if hasattr(row, "_asdict") else row)

    if is_frame(x):
        return named_columns(x)
    if _is_named_row(x, names):
        return list(as_dict(x).items())
    if isinstance(x, list | tuple) and x and _is_named_row(x[0], names):
        rows = list(map(as_dict, x))
        return [
            (label, [row[label] for row in rows])
            for label in rows[0]
            if all(label in row for row in rows)
        ]
    return None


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
        (label, _with_dates_read(column, kind, name))
        for (label, column), kind in zip(entries, kinds, strict=True)
    ]
    if len({np.shape(column) for _, column in dated}) > 1:
        raise ValueError(f"{name} must have as many values for each column")
    return read_columns(dated, name, with_times=True)


def read_points(x: Any, names: tuple[Any, ...] | None, kinds: tuple[str, ...], name: str) -> Points:
    """For a model whose columns have these names, if any, and kinds."""
    x = computed(x, name)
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


def pair_for_each_column(
    name: str, given: Any, names: tuple[Any, ...] | None, count: int
) -> list[tuple[float, float]]:
    """One low and high for all columns, or a mapping by name, which leaves the rest open."""
    if not hasattr(given, "keys"):
        return [bounds(name, given)] * count
    pairs = for_each_column(name, given, names, count, (None, None))
    return [
        bounds(f"{name} of {label!r}", pair)
        for label, pair in zip(names or range(count), pairs, strict=True)
    ]
