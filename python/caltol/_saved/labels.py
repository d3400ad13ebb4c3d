"""Labels as JSON, with the types that JSON alone would lose."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._inputs.labels import label_array
from .._inputs.sample_index import Labels, SampleIndex, as_numpy_time, comparable, listed_labels
from .._present.records import Record
from .fields import NULL, Fields

_TYPES = {str: "text", bool: "boolean", int: "integer", float: "number"}
_OF_CELLS = "cell"  # the type of a file's labels, which are text that may stand for any type


def _typed(label: Any) -> tuple[Any, Any]:
    """A label's type and its JSON value. A tuple has a list of each."""
    if isinstance(label, tuple):
        parts = list(map(_typed, label))
        return [kind for kind, _ in parts], [value for _, value in parts]
    if (time := as_numpy_time(label)) is not None:
        if time.dtype.kind == "M":
            return "date", str(time)
        return "duration", f"{time.astype(np.int64)} {np.datetime_data(time.dtype)[0]}"
    value = comparable(label)
    is_finite = type(value) is not float or math.isfinite(value)
    return _TYPES[type(value)], value if is_finite else str(value)


def _label(kind: Any, value: Any) -> Any:
    if type(kind) is list and type(value) is list and len(kind) == len(value):
        return tuple(map(_label, kind, value))
    if kind == "date" and type(value) is str:
        return np.datetime64(value)
    if kind == "duration" and type(value) is str:
        count, unit = value.split()
        return np.timedelta64(int(count), unit)  # type: ignore[call-overload]
    if kind == "number" and (type(value) in (int, float) or value in ("inf", "-inf")):
        return float(value)
    if _TYPES.get(type(value)) != ("text" if kind == _OF_CELLS else kind):
        raise ValueError
    return value


def labels_record(labels: Labels, are_cells: bool = False) -> Record:
    """If the labels differ in type, `types` has each one's."""
    typed = list(map(_typed, listed_labels(labels)))
    kinds, values = [kind for kind, _ in typed], [value for _, value in typed]
    if kinds.count(kinds[0]) < len(kinds):
        return {"type": "mixed", "labels": values, "types": kinds}
    return {"type": _OF_CELLS if are_cells else kinds[0], "labels": values}


def read_labels(fields: Fields, count: int | None = None) -> list[Any]:
    values, kind = fields.get("labels", list), fields.get("type", str, list)
    if not values or count not in (None, len(values)):
        raise fields.damaged("labels", f"have {count or 'some'} entries")
    kinds = fields.get("types", list) if kind == "mixed" else [kind] * len(values)
    try:
        return [_label(*pair) for pair in zip(kinds, values, strict=True)]
    except (ValueError, TypeError):
        raise fields.damaged("labels", f"have the type {kind!r}") from None


def names_record(names: Labels | None) -> Record | None:
    """The names of columns, which may be None."""
    return None if names is None else labels_record(names)


def read_names(model: Fields, count: int) -> tuple[Any, ...] | None:
    has_names = model.get("columns", dict, NULL) is not None
    return tuple(read_labels(model.part("columns"), count)) if has_names else None


def keys_record(index: SampleIndex) -> list[Record]:
    """Each key's name, and its label in each group."""
    if index.groups is None:
        return []
    labels = listed_labels(index.groups)
    by_key = zip(*labels, strict=True) if index.has_tuples else [labels]
    return [
        {"name": None if name is None else _typed(name)[1]} | labels_record(own, index.is_from_file)
        for name, own in zip(index.keys, by_key, strict=True)
    ]


def with_groups(index: SampleIndex, keys: list[Fields], count: int) -> SampleIndex:
    """The index with the groups that `keys_record` wrote."""
    by_key = [read_labels(key, count) for key in keys]
    has_tuples = index.has_tuples or len(keys) > 1
    labels = list(zip(*by_key, strict=True)) if has_tuples else by_key[0]
    if len(set(map(comparable, labels))) < count and index.axis == 0:
        raise keys[0].damaged("labels", "name each group once")
    are_times = {type(label) for label in labels} in ({np.datetime64}, {np.timedelta64})
    names = (key.get("name", str, int, float, bool, list, NULL) for key in keys)
    return index._replace(
        groups=np.array(labels) if are_times else label_array(labels),
        keys=tuple(tuple(name) if type(name) is list else name for name in names),
        has_tuples=has_tuples,
        is_from_file=any(key.get("type", str, list) == _OF_CELLS for key in keys),
    )
