"""New values, each with the place of the sample whose limits judge it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._core import NO_SAMPLE
from .arrays import Mask, column_names, computed, is_frame, named_columns
from .checks import choice
from .data import Data, read_columns, read_data
from .groups import group, several_keys
from .labels import Codes
from .marks import read_marks
from .sample_index import Labels, SampleIndex, find_labels, listed_labels


class NewValues(NamedTuple):
    """Each array is shaped as the values were given."""

    values: NDArray[Any]  # NaN where one is missing or masked
    below_bound: Mask | None = None  # of censored values
    above_bound: Mask | None = None

    def for_core(self) -> tuple[Any, ...]:
        return tuple(None if array is None else np.ravel(array) for array in self)


class Placed(NamedTuple):
    new: NewValues
    places: Codes  # each value's sample, in the flat order of the results; or NO_SAMPLE
    unknown_labels: dict[Any, int]  # the count of values under each label that has no sample


class _Match(NamedTuple):
    """The places along one axis of the results, for the rows or the columns of the values."""

    places: Codes
    unknown: dict[Any, int]  # the count of rows or columns under each label that has no place


_ONLY_PLACE = _Match(np.zeros((), np.uint32), {})


def marked_values(given: Any, data: Data, censored: Any, censoring: str, name: str) -> NewValues:
    """`data` was read from `given`, which messages call `name`."""
    side = choice("censoring", censoring, ("left", "right"))
    flags = read_marks(given, data, censored=censored, name=name).censored
    values = data.values if data.mask is None else np.where(data.mask, np.nan, data.values)
    return NewValues(values, flags, None) if side == "left" else NewValues(values, None, flags)


def check_index_holds_labels(series: Any, labels: Labels) -> None:
    """Refuses an index that seems to hold row numbers, which can pass for whole-number labels.

    An unnamed index of whole numbers must hold just the labels, and must not be that of a column.
    """
    index = series.index
    if index.name is not None or getattr(index.dtype, "kind", "") not in ("i", "u"):
        return
    if isinstance(series.name, str) or set(index) - set(listed_labels(labels)):
        raise ValueError(
            "the index of values seems to hold row numbers, and not the samples' labels; give "
            "groups, or index it by the labels, as frame.set_index(key).value does"
        )


def _in_order_of_keys(groups: Any, size: int, names: tuple[Any, ...]) -> Any:
    """Keys that have names are matched by name."""
    given = several_keys(groups, size)
    if given is None:
        return groups
    by_name = dict(given)
    if len(set(names)) == len(names) and None not in names and set(names) <= set(by_name):
        return {name: by_name[name] for name in names}
    own = [name for name, _ in given]
    conflicts = len(own) > 1 and any(
        None not in pair and pair[0] != pair[1] for pair in zip(own, names, strict=False)
    )
    if len(own) != len(names) or conflicts:
        raise ValueError(f"groups must have the keys of the limits, {list(names)}; got {own}")
    return groups


def _is_one_label(groups: Any, keys: int) -> bool:
    if isinstance(groups, tuple) and len(groups) == keys > 1:
        return all(_is_one_label(part, 1) for part in groups)
    return isinstance(groups, str) or not hasattr(groups, "__len__")


def _match_rows(index: SampleIndex, known: Labels, values: Any, size: int, groups: Any) -> _Match:
    if _is_one_label(groups, len(index.keys)):
        place = find_labels(known, [groups], index.is_from_file).reshape(())
        return _Match(place, {groups: size} if place == NO_SAMPLE else {})
    if index.keys:
        groups = _in_order_of_keys(groups, size, index.keys)
    grouping = group(values, size, None, groups, threads=0, owner="values")
    labels = grouping.labels(np.arange(grouping.count))
    table = find_labels(known, labels, index.is_from_file)
    places, unknown = np.empty(size, np.uint32), {}
    _core.recode(grouping.codes, grouping.least, table, out=places)
    if (table == NO_SAMPLE).any():
        strays, counts = np.unique(grouping.codes[places == NO_SAMPLE], return_counts=True)
        names = listed_labels(labels[strays - grouping.least])
        unknown = dict(zip(names, counts.tolist(), strict=True))
    return _Match(places, unknown)


def _read_by_name(index: SampleIndex, known: Labels, table: Any) -> tuple[Data, _Match]:
    """A frame or a dict. A column that has no limits is not read, so it may hold anything."""
    names = column_names(table) if is_frame(table) else list(table)
    places = find_labels(known, names, index.is_from_file)
    is_known = (places != NO_SAMPLE).tolist()
    if is_frame(table) and not any(is_known):
        advice = "" if index.groups is None else "; for a long table, give one column, and groups"
        raise ValueError(
            f"no column of values has limits: it has {names[:5]}, and the limits are for "
            f"{listed_labels(known[:5])}{advice}"
        )
    if is_frame(table) and all(is_known):
        return read_data(table, "values"), _Match(places, {})
    columns = named_columns(table) if is_frame(table) else list(table.items())
    if len({np.shape(column) for _, column in columns}) > 1:
        raise ValueError(
            "values must have as many values under each label; otherwise join them, and give groups"
        )
    columns = [
        (name, column if is_read else np.zeros(np.shape(column)))
        for (name, column), is_read in zip(columns, is_known, strict=True)
    ]
    unknown = {name: 1 for name, is_read in zip(names, is_known, strict=True) if not is_read}
    return read_columns(columns, "values", with_times=False), _Match(places, unknown)


def _needs_labels(index: SampleIndex) -> ValueError:
    if index.groups is not None:
        how = "give groups, with a label for each value"
        return ValueError(f"values are matched to their limits by label, never by position: {how}")
    return ValueError(
        "values are matched to their limits by the names of their columns, never by position: "
        "give a frame, a dict by column, or a column that has one of those names"
    )


def _by_number(index: SampleIndex, shape: tuple[int, ...], samples: tuple[int, ...]) -> _Match:
    """An array is laid out as the fitted one was: its samples have only their numbers."""
    places = np.arange(math.prod(samples), dtype=np.uint32).reshape(samples)
    if shape == samples or not shape:
        return _Match(places, {})
    if shape[: index.axis] + shape[index.axis + 1 :] != samples:
        raise ValueError(
            f"values has shape {shape}, which does not fit limits of shape {samples} that were "
            f"fitted along axis {index.axis}"
        )
    return _Match(np.expand_dims(places, index.axis), {})


def _read_columns(index: SampleIndex, values: Any, is_long: bool) -> tuple[Data, _Match]:
    """The values, and the place of each of their columns among the columns of the limits.

    In a long table, `groups` names the columns of the limits, so the values have none to match.
    """
    known = None if is_long else index.column_labels
    if known is not None and (is_frame(values) or isinstance(values, Mapping)):
        return _read_by_name(index, known, values)
    if isinstance(values, Mapping):
        raise TypeError("values cannot be a dict here, since the limits have no columns to name")
    data = read_data(values, "values")
    if known is None or not index.by_column:
        return data, _ONLY_PLACE
    if index.columns is None:
        return data, _by_number(index, data.values.shape, index.shape[-1:])
    if data.names:
        place = find_labels(known, data.names, index.is_from_file).reshape(())
        return data, _Match(place, {data.names[0]: 1} if place == NO_SAMPLE else {})
    if len(known) > 1:
        raise _needs_labels(index._replace(groups=None))
    return data, _ONLY_PLACE


def _joined(index: SampleIndex, new: NewValues, rows: _Match, columns: _Match) -> Placed:
    shape, places = new.values.shape, rows.places
    axis = index.row_axis(len(shape))
    if places.ndim:
        places = places.reshape([-1 if other == axis else 1 for other in range(len(shape))])
    if columns is not _ONLY_PLACE:
        is_known = (places != NO_SAMPLE) & (columns.places != NO_SAMPLE)
        flat = places.astype(np.int64) * index.shape[-1] if index.by_column else places
        places = np.where(is_known, flat + columns.places, NO_SAMPLE).astype(np.uint32)
    size = new.values.size
    unknown = {
        **{
            label: n * size // max(1, shape[axis] if shape else 1)
            for label, n in rows.unknown.items()
        },
        **{label: size // max(1, columns.places.size) for label in columns.unknown},
    }
    return Placed(new, np.broadcast_to(places, shape), unknown)


def _labels_in_index(index: SampleIndex, values: Any) -> Any:
    """The pandas index of values, if it is what labels them; else None."""
    if not index.shape or len(index.shape) > 1 or not hasattr(values, "loc"):
        return None
    if is_frame(values):
        return values.index if index.groups is not None and index.axis == 1 else None
    if index.groups is not None:
        check_index_holds_labels(values, index.groups)
        return values.index
    if index.columns is None or (isinstance(values.name, str) and values.name in index.columns):
        return None
    if isinstance(values.name, str) and values.index.dtype.kind in "iu":
        return None  # a column that has no limits
    check_index_holds_labels(values, index.columns)
    return values.index


def _for_every_sample(index: SampleIndex, value: Any) -> tuple[Data, _Match]:
    data = read_data(np.broadcast_to(value, index.shape), "values")
    return data, _by_number(index, index.shape, index.shape)


def place_values(
    index: SampleIndex, values: Any, groups: Any, censored: Any = None, censoring: str = "left"
) -> Placed:
    """Matches each value to a sample: its row by `groups`, and its column by name."""
    values, groups = computed(values, "values"), computed(groups, "groups")
    if groups is None:
        groups = _labels_in_index(index, values)
    known: Labels | None = index.column_labels if index.by_column else None
    is_long = groups is not None and index.groups is None
    rows = _ONLY_PLACE
    if groups is not None:
        known = known if is_long else index.groups
        if known is None or (is_long and len(index.shape) > 1):
            raise ValueError("groups cannot be given, since these limits were fitted without any")
        data, columns = _read_columns(index, values, is_long)
        shape = data.values.shape
        size = shape[index.row_axis(len(shape))] if shape else 1
        rows = _match_rows(index, known, None if index.axis else values, size, groups)
    elif index.shape and np.isscalar(values):
        data, rows = _for_every_sample(index, values)
        return Placed(marked_values(values, data, censored, censoring, "values"), rows.places, {})
    elif index.groups is not None:
        if index.by_column or not (is_frame(values) or isinstance(values, Mapping)):
            raise _needs_labels(index)
        data, columns = _read_by_name(index, index.groups, values)
    elif len(index.shape) > 1:
        data = read_data(values, "values")
        columns = _by_number(index, data.values.shape, index.shape)
    else:
        data, columns = _read_columns(index, values, is_long=False)
    return _joined(index, marked_values(values, data, censored, censoring, "values"), rows, columns)
