"""Numbers, in any container, as an array of floats."""

from __future__ import annotations

import functools
import math
import re
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def _inexact(name: str) -> ValueError:
    return ValueError(
        f"{name} has integers beyond 2**53, which a float cannot hold exactly; subtract an "
        "offset, or convert them to float first"
    )


def _may_hide_integers(x: Any) -> bool:
    """Whether NumPy may have made floats of integers, as it does beside a float or a null."""
    declared = getattr(x, "dtype", getattr(x, "type", None))
    return isinstance(x, list | tuple) or "int" in str(declared).lower()


def as_objects(x: Any) -> NDArray[Any]:
    """The elements as they were given, with None for a masked one."""
    if getattr(x, "dtype", None) == np.float32:  # as they print
        objects = np.asarray(x).astype(str).astype(float).astype(object)
        objects[np.ma.getmaskarray(x)] = None
        return objects
    listing = next((name for name in ("to_pylist", "to_list", "tolist") if hasattr(x, name)), None)
    return np.asarray(getattr(x, listing)() if listing else x, dtype=object)


# What holds no values yet, by the start of its type's module and an attribute; and what to call.
_LAZY = (
    ("polars", "sink_parquet", ".collect()"),
    ("duckdb", "fetchall", ".df()"),
    ("_duckdb", "fetchall", ".df()"),
    ("ibis", "execute", ".execute()"),
    ("pyspark", "toPandas", ".toPandas()"),
    ("pyarrow", "scanner", ".to_table()"),
    ("pyarrow", "read_all", ".read_all()"),
    ("", "fetchall", ".fetchall()"),
)


@functools.lru_cache(maxsize=256)
def _call_that_loads(kind: type) -> str:
    return next(
        (
            call
            for module, attribute, call in _LAZY
            if kind.__module__.startswith(module) and hasattr(kind, attribute)
        ),
        "",
    )


def computed(x: Any, name: str = "x") -> Any:
    """In a form whose conversion to an array keeps what is missing.

    That of a Dask collection drops its mask, and that of an Arrow dictionary fills its nulls.
    """
    kind: type = type(x)
    if call := _call_that_loads(kind):
        raise TypeError(
            f"{name} is a {kind.__name__}, which holds no values yet; call {call} first"
        )
    if hasattr(kind, "__dask_graph__"):
        return x.compute()
    return _decoded(x) if is_arrow(x) and hasattr(x.type, "index_type") else x


def is_arrow(x: Any) -> bool:
    """Whether it is an Arrow array, whole or in chunks."""
    return hasattr(x, "to_pylist") and hasattr(x, "type")


def _decoded(dictionary: Any) -> Any:
    """Arrow cannot take from views of text or bytes, so those are first made plain."""
    arrow = sys.modules["pyarrow"]
    kind = dictionary.type.value_type
    kind = {"string_view": "large_string", "binary_view": "large_binary"}.get(str(kind), kind)
    chunks = getattr(dictionary, "chunks", [dictionary])
    return arrow.chunked_array(
        [chunk.dictionary.cast(kind).take(chunk.indices) for chunk in chunks], kind
    )


def _from_objects(array: NDArray[Any], name: str) -> NDArray[Any]:
    """Values that are all float32 stay so."""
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
    kinds = {
        type(value) for value, number in zip(array.flat, floats, strict=True) if number == number
    }
    return floats.reshape(array.shape).astype(
        np.float32 if kinds == {np.float32} else float, copy=False
    )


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
        return _from_objects(as_objects(x), name)
    if array.dtype.char in "df" and array.dtype.isnative and array.flags.aligned:
        return array
    return array.astype(np.float32 if array.dtype.char == "f" else np.float64)


def check_same_index(x: Any, other: Any, name: str, owner: str = "x") -> None:
    pandas = sys.modules.get("pandas")
    indexed = pandas and all(
        isinstance(given, pandas.Series | pandas.DataFrame) for given in (x, other)
    )
    if indexed and len(x) == len(other) and not x.index.equals(other.index):
        raise ValueError(
            f"{owner} and {name} have different indexes; pass {name}.reindex({owner}.index) to "
            f"match them by index, or {name}.to_numpy() to match them by position"
        )


def is_frame(x: Any) -> bool:
    return hasattr(type(x), "columns")


def named_columns(frame: Any) -> list[tuple[Any, Any]]:
    """For pandas, polars and Arrow alike."""
    if hasattr(frame, "column_names"):
        return list(zip(frame.column_names, map(computed, frame.columns), strict=True))
    return list(frame.items()) if hasattr(frame, "items") else [(own.name, own) for own in frame]


def column_names(frame: Any) -> list[Any]:
    names = getattr(frame, "column_names" if hasattr(type(frame), "column_names") else "columns")
    return list(names.tolist() if hasattr(names, "tolist") else names)


def _holds_plain_numbers(types: set[Any]) -> bool:
    """Whether columns of these types of pandas or polars are floats of one width, or integers."""
    names = {str(kind).lower() for kind in types}
    if not all(
        isinstance(kind, np.dtype) or type(kind).__module__.startswith("polars") for kind in types
    ):
        return False
    return names == {"float32"} or all(
        re.fullmatch(r"float64|u?int(8|16|32|64)", name) for name in names
    )


def as_one_array(frame: Any) -> NDArray[Any] | None:
    """A frame of plain numbers, converted at once; None if its columns must be read one by one."""
    if not hasattr(type(frame), "to_numpy") or not hasattr(type(frame), "dtypes"):
        return None
    types = set(frame.dtypes)
    if not types or not _holds_plain_numbers(types):
        return None
    array: NDArray[Any] = frame.to_numpy()
    if len(types) == 1 and "float" in str(*types).lower():
        return array
    array = array.astype(np.float64, copy=False)
    return None if (abs(array) >= 2.0**53).any() else array
