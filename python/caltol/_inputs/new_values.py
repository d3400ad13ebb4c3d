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


_Matched = tuple[Data, _Match, _Match]  # the values, and the places of their rows and columns
_ONLY_PLACE = _Match(np.zeros((), np.uint32), {})


def marked_values(given: Any, data: Data, censored: Any, censoring: str, name: str) -> NewValues:
    """`data` was read from `given`, which messages call `name`."""
    side = choice("censoring", censoring, ("left", "right"))
    flags = read_marks(given, data, censored=censored, name=name).censored
    values = data.values if data.mask is None else np.where(data.mask, np.nan, data.values)
    return NewValues(values, flags, None) if side == "left" else NewValues(values, None, flags)


def _row_numbers_error() -> ValueError:
    return ValueError(
        "the index of values seems to hold row numbers, and not the samples' labels; give groups, "
        "or index it by the labels, as frame.set_index(key).value does"
    )


def check_index_holds_labels(series: Any, labels: Labels) -> None:
    """Refuses an index that seems to hold row numbers, which can pass for whole-number labels.

    An unnamed index of whole numbers must hold just the labels, and must not be that of a column.
    """
    index = series.index
    if index.name is not None or getattr(index.dtype, "kind", "") not in ("i", "u"):
        return
    if isinstance(series.name, str) or set(index) - set(listed_labels(labels)):
        raise _row_numbers_error()


def renaming_notes(column: Any, fitted: tuple[Any, ...] | None) -> tuple[str, ...]:
    """A note if a lone column has another name than the one that limits were fitted to."""
    name = None if is_frame(column) else getattr(column, "name", None)
    if not isinstance(name, str) or not name or fitted is None or len(fitted) > 1:
        return ()
    return () if fitted[0] in (None, name) else (f"{name!r} stands for the fitted {fitted[0]!r}.",)


def unknown_label_error(index: SampleIndex, label: Any) -> ValueError:
    known = [
        f"the {noun} of the limits are like {listed_labels(labels[:3])}"
        for noun, labels in (("groups", index.groups), ("columns", index.column_labels))
        if labels is not None
    ]
    return ValueError(
        f"there are no limits for {label!r}: {', and '.join(known)}. Leave those values out, or "
        "use apply, which counts them"
    )


def _in_order_of_keys(groups: Any, size: int, fitted: tuple[Any, ...]) -> Any:
    """Keys that have names are matched by name, so that one is never taken for another."""
    keys = several_keys(groups, size)
    by_name = dict(keys or ())
    if len(set(fitted)) == len(fitted) and None not in fitted and set(fitted) <= set(by_name):
        return {name: by_name[name] for name in fitted}
    if keys is None and len(fitted) > 1:  # a tuple for each value
        return groups
    names = [getattr(groups, "name", None) or None] if keys is None else [name for name, _ in keys]
    if len(names) != len(fitted) or any(
        None not in pair and pair[0] != pair[1] for pair in zip(names, fitted, strict=True)
    ):
        raise ValueError(
            f"groups must have the keys of the limits, {list(fitted)}; got {names}. If a key only "
            "has another name, rename it"
        )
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


def _has_named_columns(values: Any) -> bool:
    return is_frame(values) or isinstance(values, Mapping)


def _read_unnamed(values: Any) -> Data:
    if isinstance(values, Mapping):
        raise TypeError("values cannot be a dict here, since there are no columns for it to name")
    return read_data(values, "values")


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


def _read_columns(index: SampleIndex, values: Any) -> tuple[Data, _Match]:
    """The values, and the place of each of their columns among the columns of the limits."""
    columns = index.column_labels
    if columns is not None and _has_named_columns(values):
        return _read_by_name(index, columns, values)
    data = _read_unnamed(values)
    if columns is None or not index.by_column:
        return data, _ONLY_PLACE
    if index.columns is None:
        return data, _by_number(index, data.values.shape, index.shape[-1:])
    if data.names:
        place = find_labels(columns, data.names, index.is_from_file).reshape(())
        return data, _Match(place, {data.names[0]: 1} if place == NO_SAMPLE else {})
    if len(columns) > 1:
        raise _needs_labels(index._replace(groups=None))
    return data, _ONLY_PLACE


def _row_count(index: SampleIndex, data: Data) -> int:
    shape = data.values.shape
    return shape[index.row_axis(len(shape))] if shape else 1


def _labels_in_index(series: Any, labels: Labels) -> Any:
    """The index of a pandas Series, which must hold labels and not row numbers."""
    if type(series.index).__name__ == "RangeIndex" and series.index.name is None:
        raise _row_numbers_error()
    check_index_holds_labels(series, labels)
    return series.index


def _is_series(values: Any) -> bool:
    return hasattr(values, "loc") and not is_frame(values)


def _match_to_groups(index: SampleIndex, labels: Labels, values: Any, groups: Any) -> _Matched:
    """For limits that were fitted with groups, which have these labels."""
    if groups is None and not index.by_column:
        if _is_series(values):
            groups = _labels_in_index(values, labels)
        elif index.axis == 1 and hasattr(values, "loc"):  # each sample was a row of a frame
            groups = values.index
        elif _has_named_columns(values):  # each entry or column holds one group's values
            data, columns = _read_by_name(index, labels, values)
            return data, _ONLY_PLACE, columns
    if groups is None:
        raise _needs_labels(index)
    data, columns = _read_columns(index, values)
    indexed = None if index.axis else values
    return data, _match_rows(index, labels, indexed, _row_count(index, data), groups), columns


def _match_to_columns(index: SampleIndex, labels: Labels, values: Any, groups: Any) -> _Matched:
    """For limits that were fitted to the columns of a table, which have these labels."""
    if groups is None and index.columns is not None and _is_series(values):
        is_column = isinstance(values.name, str) and (
            values.name in index.columns or values.index.dtype.kind in "iu"
        )
        groups = None if is_column else _labels_in_index(values, labels)  # else it is a row
    if groups is None:
        data, columns = _read_columns(index, values)
        return data, _ONLY_PLACE, columns
    data = _read_unnamed(values)  # a long table, in which `groups` names each value's column
    return data, _match_rows(index, labels, values, _row_count(index, data), groups), _ONLY_PLACE


def _match(index: SampleIndex, values: Any, groups: Any) -> _Matched:
    if groups is None and index.shape and np.isscalar(values):  # one value, for every sample
        data = read_data(np.broadcast_to(values, index.shape), "values")
        return data, _ONLY_PLACE, _by_number(index, index.shape, index.shape)
    if index.groups is not None:
        return _match_to_groups(index, index.groups, values, groups)
    if index.by_column:
        return _match_to_columns(index, index.column_labels or (), values, groups)
    if groups is not None:
        raise ValueError("groups cannot be given, since these limits were fitted without any")
    data, columns = _read_columns(index, values)
    if index.shape:  # an array of several axes
        columns = _by_number(index, data.values.shape, index.shape)
    return data, _ONLY_PLACE, columns


def place_values(
    index: SampleIndex, values: Any, groups: Any, censored: Any = None, censoring: str = "left"
) -> Placed:
    """Matches each value to a sample: its row by `groups`, and its column by name."""
    values = computed(values, "values")
    data, rows, columns = _match(index, values, computed(groups, "groups"))
    new = marked_values(values, data, censored, censoring, "values")
    shape, places, size = data.values.shape, rows.places, data.values.size
    if places.ndim:
        axis = index.row_axis(len(shape))
        places = places.reshape([-1 if other == axis else 1 for other in range(len(shape))])
    if columns is not _ONLY_PLACE:
        is_known = (places != NO_SAMPLE) & (columns.places != NO_SAMPLE)
        firsts = places.astype(np.int64) * (index.shape[-1] if index.by_column else 1)
        places = np.where(is_known, firsts + columns.places, NO_SAMPLE).astype(np.uint32)
    in_a_row = size // max(1, _row_count(index, data))
    unknown = {label: count * in_a_row for label, count in rows.unknown.items()}
    unknown |= dict.fromkeys(columns.unknown, size // max(1, columns.places.size))
    return Placed(new, np.broadcast_to(places, shape), unknown)
