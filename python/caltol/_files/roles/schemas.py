"""Exports whose columns have fixed names. Each is an entry of schemas.json.

Names are compared by their letters and digits alone, since R and others respell the rest.
"""

from __future__ import annotations

import json
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from .names import letters
from .role import Limit


class Schema(NamedTuple):
    """The places of those of its columns that a table has."""

    value: int | None = None
    unit: int | None = None
    qualifiers: tuple[int, ...] = ()
    status: int | None = None
    limits: tuple[Limit, ...] = ()

    @property
    def companions(self) -> set[int]:
        of_limits = (column for limit in self.limits for column in limit)
        columns = (self.unit, self.status, *self.qualifiers, *of_limits)
        return {column for column in columns if column is not None}

    def owners(self, value: int) -> dict[int, int]:
        units = {limit.unit: limit.column for limit in self.limits if limit.unit is not None}
        return dict.fromkeys(self.companions, value) | units


def find_schema(names: list[str], ignored: Collection[int]) -> Schema:
    """The one that names the most columns; an empty one if none fits."""
    places = {
        letters(name): place
        for place, name in reversed(list(enumerate(names)))
        if place not in ignored
    }

    def find(name: str) -> int | None:
        return places.get(letters(name))

    entries = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
    schemas = [
        Schema(
            value=find(entry["value"]),
            unit=find(entry["unit"]),
            qualifiers=tuple(own for own in map(find, entry["qualifiers"]) if own is not None),
            status=find(entry["status"]),
            limits=tuple(
                Limit(column, find(limit["unit"]), find(limit["type"]))
                for limit in entry["limits"]
                if (column := find(limit["value"])) is not None
            ),
        )
        for entry in entries
    ]
    best = max(schemas, key=lambda schema: len(schema.companions))
    return best if best.companions else Schema()
