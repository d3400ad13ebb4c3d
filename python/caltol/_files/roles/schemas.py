"""Exports whose columns have fixed names. Each is an entry of schemas.json.

Names are compared by their letters and digits alone, since R and others respell the rest.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import NamedTuple

from .names import letters


class Schema(NamedTuple):
    """The places of those of its columns that a table has."""

    value: int | None = None
    unit: int | None = None
    qualifiers: tuple[int, ...] = ()
    limit: int | None = None
    limit_unit: int | None = None

    @property
    def companions(self) -> set[int]:
        singles = (self.unit, self.limit, self.limit_unit)
        return {*self.qualifiers, *(column for column in singles if column is not None)}

    def owners(self, value: int) -> dict[int, int]:
        owners = dict.fromkeys(self.companions, value)
        if self.limit is not None and self.limit_unit is not None:
            owners[self.limit_unit] = self.limit
        return owners


def find_schema(names: list[str]) -> Schema:
    """The one that names the most columns; an empty one if none fits."""
    places = {letters(name): place for place, name in reversed(list(enumerate(names)))}
    entries = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
    schemas = [
        Schema(
            value=places.get(letters(entry["value"])),
            unit=places.get(letters(entry["unit"])),
            qualifiers=tuple(
                places[letters(name)] for name in entry["qualifiers"] if letters(name) in places
            ),
            limit=places.get(letters(entry["limit"])),
            limit_unit=places.get(letters(entry["limit_unit"])),
        )
        for entry in entries
    ]
    best = max(schemas, key=lambda schema: len(schema.companions))
    return best if best.companions else Schema()
