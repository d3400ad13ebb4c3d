"""A specification whose bounds may differ from sample to sample."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._core import NO_SAMPLE
from .arrays import Floats
from .checks import number, two
from .data import Data, read_data
from .sample_index import SampleIndex, find_labels, listed_labels
from .spec import OPEN, Spec, Specs

# One bound for all samples; an array of them; or a mapping by column or group. None is open.
SpecBound: TypeAlias = ArrayLike | Mapping[Any, float | None] | None


def _by_label(name: str, given: Any, open_end: float, index: SampleIndex) -> Floats:
    """A column that is not named is left open. Every group must be named."""
    is_of_groups = index.groups is not None and not index.by_column
    known = index.groups if is_of_groups else index.column_labels
    if known is None or type(getattr(given, "index", None)).__name__ == "RangeIndex":
        raise TypeError(
            f"{name} can be matched to these samples only by position, so it cannot have labels; "
            "give an array in the order of the samples"
        )
    entries = list(given.items())
    places = find_labels(known, [label for label, _ in entries], index.is_from_file).tolist()
    noun, ends = "group" if is_of_groups else "column", np.full(len(known), open_end)
    for (label, bound), place in zip(entries, places, strict=True):
        if place == NO_SAMPLE:
            raise ValueError(
                f"{name} names the {noun} {label!r}, and the {noun}s are like "
                f"{listed_labels(known[:5])}"
            )
        ends[place] = open_end if bound is None else number(f"{name} of {label!r}", bound)
    if len(set(places)) < len(places):
        raise ValueError(f"{name} names a {noun} twice")
    if is_of_groups and (unnamed := set(range(len(known))) - set(places)):
        label = listed_labels(known)[min(unnamed)]
        raise ValueError(f"{name} has no bound for the group {label!r}; None leaves one open")
    return ends if is_of_groups or index.by_column else ends.reshape(())


def _read_bound(name: str, given: Any, open_end: float, index: SampleIndex) -> Floats:
    if hasattr(given, "keys"):
        return _by_label(name, given, open_end, index)
    if isinstance(given, list | tuple):
        given = [open_end if bound is None else bound for bound in given]
    data = read_data(open_end if given is None else given, name)
    ends = Data(data.values.ravel(), data.mask).rows(name).reshape(data.values.shape)
    fits = ends.ndim <= len(index.shape) and all(
        ends.shape[axis] in (1, index.shape[axis]) for axis in range(-ends.ndim, 0)
    )
    if not fits or (ends.size == 1 and ends.ndim and math.prod(index.shape) > 1):
        raise ValueError(
            f"{name} must be a number, or have one for each sample or column, in shape "
            f"{index.shape}; got shape {ends.shape}"
        )
    return ends


def _is_single(bound: Any) -> bool:
    return bound is None or not (hasattr(bound, "keys") or np.ndim(bound))


def read_bounds(low: Any, high: Any, index: SampleIndex) -> Floats:
    """One pair of bounds, or a pair for each sample along a last axis. An open one is infinite."""
    if _is_single(low) and _is_single(high):
        return np.array(Spec.of("the specification", (low, high)))
    ends = [
        np.broadcast_to(_read_bound(name, given, open_end, index), index.shape)
        for name, given, open_end in (("low", low, -math.inf), ("high", high, math.inf))
    ]
    pairs: Floats = np.stack(ends, axis=-1).astype(float)
    if np.isnan(pairs).any():
        raise ValueError("low and high must not be missing; an open bound is None, or infinite")
    if (crossed := np.ravel(ends[0] >= ends[1])).any():
        names, place = index.names(), int(crossed.argmax())
        whose = "" if names is None else f" of {str(names[place])!r}"
        Spec.of(f"the specification{whose}", pairs.reshape(-1, 2)[place].tolist())
    return pairs


def read_specs(spec: Any, index: SampleIndex) -> Specs | None:
    """An argument `spec`: ``(low, high)`` as `within` takes them, or a dict of pairs by label."""
    if spec is None:
        return None
    if isinstance(spec, Mapping):
        pairs = {label: two(f"spec of {label!r}", pair) for label, pair in spec.items()}
        spec = [{label: pair[end] for label, pair in pairs.items()} for end in (0, 1)]
    low, high = two("spec", spec)
    if _is_single(low) and _is_single(high):
        return Spec.if_given(spec)
    each = [Spec(*pair) for pair in read_bounds(low, high, index).reshape(-1, 2).tolist()]
    if len(set(each)) == 1:
        return Spec.if_given(each[0])
    return [None if own == OPEN else own for own in each]
