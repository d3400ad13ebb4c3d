"""Labels, and which values share one."""

from __future__ import annotations

import contextlib
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray


def label_array(labels: Any) -> NDArray[Any]:
    """Keeps tuples whole, and keeps 1 from turning into "1" beside text."""
    if hasattr(labels, "to_pylist") and str(labels.type).startswith("dictionary"):
        labels = labels.to_pylist()  # its own conversion gives a null the last label
    if hasattr(labels, "__array__"):
        array = np.asarray(labels)
        return array.astype(object) if hasattr(array.dtype, "na_object") else array
    listed = list(labels)
    if len({type(one) for one in listed}) == 1 and isinstance(listed[0], int | float):
        return np.array(listed)
    return np.fromiter(listed, dtype=object, count=len(listed))


def _is_missing(value: Any) -> bool:
    same = value == value
    return value is None or not isinstance(same, bool | np.bool_) or not same


def group_codes(groups: Any, size: int) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """The distinct labels, sorted where they can be, and each value's place among them."""
    if isinstance(groups, str) or not hasattr(groups, "__len__"):
        raise TypeError(f"groups must be a sequence with one label for each value; got {groups!r}")
    given = label_array(groups)
    if given.shape != (size,):
        raise ValueError(
            f"groups must have one label for each of the {size} values of x; got shape "
            f"{given.shape}"
        )
    if given.dtype.kind == "O":
        try:
            distinct = list(dict.fromkeys(given))
        except TypeError as error:
            if not any(one is np.ma.masked for one in given):
                raise TypeError(
                    f"groups must hold labels such as text or numbers: {error}"
                ) from None
            distinct = [None]
        missing = any(map(_is_missing, distinct))
    else:
        missing = bool((given != given).any())
    if missing or np.ma.is_masked(groups) or (hasattr(groups, "isna") and np.any(groups.isna())):
        raise ValueError("groups has a missing label; label those values, or leave them out")
    if given.dtype.kind != "O":
        return np.unique(given, return_inverse=True)
    with contextlib.suppress(TypeError):
        distinct = sorted(distinct)
    place = {one: code for code, one in enumerate(distinct)}
    return label_array(distinct), np.fromiter(map(place.get, given), dtype=np.intp, count=size)


def check_alignment(x: Any, groups: Any) -> None:
    pandas = sys.modules.get("pandas")
    indexed = pandas and all(isinstance(one, pandas.Series) for one in (x, groups))
    if indexed and len(x) == len(groups) and not x.index.equals(groups.index):
        raise ValueError(
            "x and groups have different indexes; pass groups.reindex(x.index) to match them by "
            "index, or groups.to_numpy() to match them by position"
        )
