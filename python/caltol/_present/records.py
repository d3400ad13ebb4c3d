"""A result as a record, which is stored as JSON, or as CSV with the same fields."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

FORMAT_VERSION = 1

Record = dict[str, Any]
_AS_THEY_ARE = frozenset({str, int, bool, type(None)})


def plain(value: Any) -> Any:
    """A value that JSON can hold: NaN and infinity become None, and an unusual label its text."""
    if type(value) in _AS_THEY_ARE:
        return value
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = (value.astype("U40") if value.dtype.kind in "mM" else value).tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int | str | None) else str(value)


def make_record(fields: Mapping[str, Any]) -> Record:
    """Users store these, so a field is only ever added, and at the end."""
    return {"format_version": FORMAT_VERSION} | {
        name: plain(value) for name, value in fields.items()
    }


def fields_of(result: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names}
