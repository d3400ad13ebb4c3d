"""One record for the bands or regions of a file's groups."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from .. import _core
from .._inputs.sample_index import SampleIndex, listed_labels
from .._present.records import Record, make_record
from .fields import MODEL_VERSION, DamagedError, Fields
from .labels import keys_record, with_groups

BY_GROUP = "by-group"


class ByGroup(dict[Any, Any]):
    """Each group's band or region, by its label. `index` names the keys."""

    index: SampleIndex

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def grouped_record(index: SampleIndex, results: Sequence[Record], notes: Sequence[str]) -> Record:
    return make_record({"kind": BY_GROUP, "notes": notes, "version": _core.__version__}) | {
        "key_columns": keys_record(index),
        "results": list(results),
        "model": {"version": MODEL_VERSION},
    }


def read_grouped(fields: Fields, read_one: Callable[[Fields], Any]) -> ByGroup:
    parts, keys = fields.parts("results"), fields.parts("key_columns")
    if not keys or {part.get("kind", str) for part in parts} not in ({"band"}, {"region"}):
        raise DamagedError("limits by group need their keys, and must be all bands or all regions")
    index = with_groups(SampleIndex((len(parts),)), keys, len(parts))
    labels = () if index.groups is None else listed_labels(index.groups)
    found = ByGroup(zip(labels, map(read_one, parts), strict=True))
    found.index = index
    return found
