"""Labels, in any container, as the distinct ones and a code for each value."""

from __future__ import annotations

import contextlib
import itertools
import sys
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .arrays import check_same_index, computed

Codes = NDArray[np.uint32]
_BLOCK = 2**16


class Coded(NamedTuple):
    distinct: NDArray[Any]  # sorted, where they can be
    codes: Codes  # each value's place among them


def label_array(labels: Any) -> NDArray[Any]:
    """Keeps tuples whole, and keeps 1 from turning into "1" beside text."""
    if hasattr(labels, "__array__"):
        array = np.asarray(labels)
        return array.astype(object) if hasattr(array.dtype, "na_object") else array
    listed = list(labels)
    if len(set(map(type, listed))) == 1 and isinstance(listed[0], int | float):
        return np.array(listed)
    return np.fromiter(listed, dtype=object, count=len(listed))


def _missing(name: str) -> ValueError:
    return ValueError(f"{name} has a missing label; label those values, or leave them out")


def _is_missing(value: Any) -> bool:
    if isinstance(value, tuple):
        return any(map(_is_missing, value))
    same = value == value
    return value is None or not isinstance(same, bool | np.bool_) or not same


def _by_value(objects: Sequence[Any] | NDArray[Any], name: str) -> tuple[NDArray[Any], Codes]:
    """The distinct objects in the order of their appearance, and the codes."""
    seen: defaultdict[Any, int] = defaultdict(itertools.count().__next__)
    try:
        codes = np.fromiter(map(seen.__getitem__, objects), np.uint32, len(objects))
    except TypeError as error:
        if any(label is np.ma.masked for label in objects):
            raise _missing(name) from None
        raise TypeError(f"{name} must hold labels such as text or numbers: {error}") from None
    return np.fromiter(seen, object, len(seen)), codes


def _from_arrow(labels: Any, name: str, threads: int) -> tuple[NDArray[Any], Codes]:
    labels = computed(labels)
    if labels.null_count:
        raise _missing(name)
    if str(labels.type) not in ("string", "large_string", "string_view") or not len(labels):
        return _from_array(np.asarray(labels), name, threads)
    texts = labels.cast("large_string")
    if hasattr(texts, "chunks"):
        texts = texts.chunk(0) if texts.num_chunks == 1 else texts.combine_chunks()
    _, offsets, data = texts.buffers()
    codes, places = _core.encode_runs(
        np.frombuffer(data or b"", np.uint8),
        np.frombuffer(offsets, np.int64)[texts.offset :][: len(texts) + 1],
        threads,
    )
    return np.asarray(texts.take(places)), codes


def _from_polars(labels: Any, name: str, threads: int) -> tuple[NDArray[Any], Codes]:
    """Text, or categories."""
    if labels.null_count():
        raise _missing(name)
    is_text, encoded = str(labels.dtype) == "String", None
    if is_text and hasattr(labels, "__arrow_c_stream__"):
        encoded = _core.encode_views(labels.rechunk().__arrow_c_stream__(), len(labels), threads)
    if encoded is None:
        categories = labels.cast(sys.modules["polars"].Categorical) if is_text else labels
        encoded = _core.encode_items(categories.to_physical().to_numpy(), threads)
    codes, places = encoded
    # As objects, since NumPy's own text would lose a NUL at a label's end.
    return label_array(labels.gather(places).to_list()), codes


def _from_array(array: NDArray[Any], name: str, threads: int) -> tuple[NDArray[Any], Codes]:
    if array.dtype.kind == "T":
        distinct, codes = _by_value(array, name)
        return distinct.astype(array.dtype), codes
    array = np.ascontiguousarray(array)
    # Objects other than text are first told apart by their addresses, unless few are shared.
    probe = array[:_BLOCK]
    if array.dtype.hasobject and len(_core.encode_items(probe, 1)[1]) > 0.9 * len(probe):
        return _by_value(array, name)
    codes, places = _core.encode_items(array, threads)
    return array[places], codes


def _candidates(labels: Any, name: str, threads: int) -> tuple[NDArray[Any], Codes]:
    """Labels among which equal ones may recur, and each value's place among those.

    It uses the container's own codes or buffers where it has them.
    """
    inner = getattr(labels, "array", labels)  # of a pandas Series or Index
    if hasattr(inner, "categories"):
        codes, places = _core.encode_items(np.ascontiguousarray(inner.codes), threads)
        return label_array(inner.take(places.astype(np.intp))), codes
    if hasattr(labels, "to_pylist"):
        return _from_arrow(labels, name, threads)
    if hasattr(inner, "__arrow_array__") and getattr(inner.dtype, "storage", "") == "pyarrow":
        return _from_arrow(inner.__arrow_array__(), name, threads)
    if hasattr(labels, "to_physical") and str(labels.dtype).startswith(("Str", "Cat", "Enum")):
        return _from_polars(labels, name, threads)
    return _from_array(label_array(labels), name, threads)


def _sorted(candidates: NDArray[Any], name: str) -> tuple[NDArray[Any], NDArray[Any]]:
    """The distinct candidates, and each candidate's place among them."""
    if candidates.dtype.kind != "O":
        if (candidates != candidates).any():
            raise _missing(name)
        return np.unique(candidates, return_inverse=True)
    distinct, codes = _by_value(candidates, name)
    listed = distinct.tolist()
    if set(map(type, listed)) != {str} and any(map(_is_missing, listed)):
        raise _missing(name)
    order = list(range(len(listed)))
    with contextlib.suppress(TypeError):
        order = sorted(order, key=listed.__getitem__)
    return label_array(distinct[order].tolist()), np.argsort(order)[codes]


def recode(codes: Codes, table: NDArray[Any]) -> Codes:
    """Replaces each code by its entry, in place."""
    _core.recode(codes, 0, table.astype(np.uint32), out=codes)
    return codes


def code_labels(labels: Any, name: str, threads: int) -> Coded:
    if isinstance(labels, np.ndarray) and getattr(labels, "mask", np.False_).any():
        raise _missing(name)
    candidates, codes = _candidates(labels, name, threads)
    distinct, places = _sorted(candidates, name)
    return Coded(distinct, recode(codes, places))


def checked_labels(labels: Any, x: Any, size: int, name: str, owner: str = "x") -> Any:
    """That there is one for each of the `size` values of `x`, which messages call `owner`."""
    labels = computed(labels, name)
    if isinstance(labels, str) or not hasattr(labels, "__len__"):
        raise TypeError(f"{name} must be a sequence with one label for each value; got {labels!r}")
    if (shape := getattr(labels, "shape", (len(labels),))) != (size,):
        raise ValueError(
            f"{name} must have one label for each of the {size} values of {owner}; got shape "
            f"{shape}"
        )
    check_same_index(x, labels, name.rpartition(" of ")[2], owner)
    return labels
