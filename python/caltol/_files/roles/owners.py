"""Which column a flag or a unit belongs to, by names and by places."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from .names import Sense, letters, names_a_result, names_bookkeeping, read_name, stems


@dataclass(frozen=True)
class Ownership:
    names: Sequence[str]
    chosen: Collection[int]  # the columns that are to be fitted
    measurements: Collection[int]  # those, and all others that hold measurements
    identifiers: Collection[int]  # the columns that only number or count the rows
    companions: Collection[int]  # flags, units and limits
    known: Mapping[int, int]  # the owners that a schema gives

    @cached_property
    def _spelled(self) -> dict[int, str]:
        """The names of the columns that can own a companion, as a limit can its unit."""
        return {
            column: letters(name)
            for column, name in enumerate(self.names)
            if column not in self.identifiers
            and (column not in self.companions or read_name(name).sense is Sense.LIMIT)
        }

    @cached_property
    def _by_name_or_place(self) -> dict[int, list[int]]:
        named = {companion: self.by_name(companion) for companion in self.companions}
        fellows: dict[Sense, list[int]] = {}
        for companion, owners in named.items():
            if len(owners) != 1:
                fellows.setdefault(read_name(self.names[companion]).sense, []).append(companion)
        for same_kind in fellows.values():
            for companion, placed in self._by_place(same_kind).items():
                allowed = named[companion] or placed
                named[companion] = [owner for owner in placed if owner in allowed] or allowed
        return named | {companion: [owner] for companion, owner in self.known.items()}

    def by_name(self, companion: int) -> list[int]:
        """Those whose name it holds, whole or else shortened: DielCen is Dieldrin's."""
        name = self.names[companion]
        spelled = self._spelled
        for stem in stems(name):
            if owners := [
                column for column, other in spelled.items() if other == stem and column != companion
            ]:
                return owners
        meaning = read_name(name)
        if not (meaning.stem and meaning.has_own_words):
            return []
        return [
            column
            for column in self.measurements
            if spelled.get(column, "").startswith(meaning.stem)
        ]

    def _beside(self, companion: int, step: int) -> int | None:
        """The next column on that side, past other companions, if it holds measurements."""
        column = companion + step
        while column in self.companions:
            column += step
        return column if column in self.measurements else None

    def neighbours(self, companion: int) -> list[int]:
        beside = (self._beside(companion, step) for step in (-1, 1))
        return [column for column in beside if column is not None]

    def _by_place(self, fellows: list[int]) -> dict[int, list[int]]:
        """Where companions of a kind alternate with their owners, all stand on the same side."""
        owners: dict[int, list[int]] = {companion: [] for companion in fellows}
        for step in (-1, 1):
            beside = {companion: self._beside(companion, step) for companion in fellows}
            placed = {companion: owner for companion, owner in beside.items() if owner is not None}
            if len(placed) == len(fellows) and len(set(placed.values())) > 1:
                for companion, owner in placed.items():
                    owners[companion].append(owner)
        return owners

    def named_or_placed_owners(self, companion: int) -> list[int]:
        """The owners that its name or its place allows; none if they say nothing."""
        return self._by_name_or_place.get(companion, [])

    def possible_owners(self, companion: int) -> list[int]:
        """Those by name or place; else the one column named as a result; else any measurement."""
        if owners := self.named_or_placed_owners(companion):
            return owners
        rivals = [
            column
            for column in self.measurements
            if column in self.chosen or not names_bookkeeping(self.names[column])
        ]
        results = [column for column in rivals if names_a_result(self.names[column])]
        return results if len(results) == 1 and results[0] in self.chosen else rivals
