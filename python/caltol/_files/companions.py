"""Columns that speak of another, as a unit or a qualifier does."""

from __future__ import annotations

import re
from collections.abc import Sequence


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name).casefold()


def belonging_to(
    column: int, found: Sequence[int], names: Sequence[str], kind: re.Pattern[str]
) -> list[int]:
    """Those of `found` that are not another column's. Each is named with the words of `kind`, and
    belongs to the column that the rest of its name begins; or, if several have that rest, to the
    one on its left."""
    stems = {one: _plain(kind.sub("", names[one])) for one in found}
    others = {other: _plain(name) for other, name in enumerate(names) if other not in found}

    def owners(one: int) -> list[int]:
        stem = stems[one]
        named = [other for other, name in others.items() if stem and name == stem]
        named = named or [other for other, name in others.items() if stem and name.startswith(stem)]
        twins = sum(_plain(names[other]) == _plain(names[one]) for other in found) > 1
        return named or [one - 1 if twins else column]

    return [one for one in found if column in owners(one)]
