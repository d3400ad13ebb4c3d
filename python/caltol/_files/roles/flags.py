"""Finds the columns that flag a column's censored values, and refuses those that may."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from ..._present.text import plural
from ..columns.cells import Kind
from ..columns.column import Mask
from ..columns.groups import Groups
from ..columns.labels import folded
from ..columns.table import Table
from ..options import FileOptions, listed
from .doubts import Doubt, note_marked_gaps, piles_in, settle
from .evidence import Evidence
from .given_flags import OPTIONS, settled_sides
from .names import names_a_life
from .owners import Ownership
from .proposals import Proposal, Standing
from .role import Flag
from .vocabulary import is_rejected


@dataclass
class FlagFinder:
    """For one column of values."""

    table: Table
    column: int
    groups: Groups
    ownership: Ownership
    options: FileOptions
    flags: list[Flag]  # so far

    def _rows(self, column: int, labels: Collection[str]) -> Mask:
        return self.table.labels(column).rows_with(lambda label: folded(label) in labels)

    def _unflagged(self) -> Mask:
        """The rows that are not yet known to be censored."""
        rows: Mask = self.table.numbers(self.column).kinds == Kind.MEASURED
        for flag in self.flags:
            rows &= ~self._rows(flag.column, flag.kinds)
        return rows

    def _evidence(self, column: int, used: Mask | None = None) -> Evidence:
        used = np.ones(len(self.table), bool) if used is None else used
        return Evidence(self.table.numbers(column).values, self.groups.codes, used)

    def _doubt(self, column: int, cause: str, side: Kind | None, labels: Iterable[str]) -> None:
        doubt = Doubt(column, self.column, cause, side, list(labels))
        settle(self.table, doubt, self.options)

    def _support(self, flag: Flag, owner: int) -> int:
        """2 if the owner's flagged values are piled on their side, 1 if they lean to it, else 0."""
        side = max(set(flag.kinds.values()), key=list(flag.kinds.values()).count)
        marked = self._rows(flag.column, [one for one in flag.kinds if flag.kinds[one] is side])
        evidence = self._evidence(owner)
        numbers = self.table.numbers(owner)
        are_bare = np.isnan(numbers.values) | (numbers.kinds == side)
        if (are_bare[marked].all() and not are_bare.all()) or evidence.piled(marked) is side:
            return 2
        return 1 if evidence.leaning(marked) is side else 0

    def _owns(self, proposal: Proposal) -> bool:
        """Where names and places leave a choice, the values must single out a neighbour."""
        flag, table = proposal.flag, self.table
        owners = self.ownership.possible(flag.column)
        if self.column not in owners or len(owners) == 1:
            return self.column in owners
        if proposal.standing in (Standing.UNCLEAR, Standing.MAY_BE_UNRELATED):
            return True  # neither is used without more evidence
        if not flag.kinds:
            return any(map(is_rejected, table.labels(flag.column).distinct))
        support = {owner: self._support(flag, owner) for owner in owners}
        best = [owner for owner in owners if support[owner] == max(support.values()) > 0]
        if len(best) == 1 and best[0] in self.ownership.neighbours(flag.column):
            return best[0] == self.column
        cause = f"it could belong to any of {listed([table.names[owner] for owner in owners])}"
        is_below = Kind.BELOW in flag.kinds.values()
        self._doubt(flag.column, cause, Kind.BELOW if is_below else Kind.ABOVE, flag.kinds)
        return False

    def _use(self, flag: Flag) -> None:
        """But not for a side that a flag has settled."""
        settled = settled_sides(self.options)
        kinds = {label: side for label, side in flag.kinds.items() if side not in settled}
        if not kinds and (flag.kinds or self.options.nondetect):
            return
        self.flags.append(flag._replace(kinds=kinds))
        names = self.table.names
        for side, what in ((Kind.BELOW, "non-detects"), (Kind.ABOVE, "run-outs")):
            if labels := [label for label in kinds if kinds[label] is side]:
                rows = plural(int(self._rows(flag.column, labels).sum()), "row")
                self.table.notes.append(
                    f"Column {names[flag.column]!r} was taken to flag the {what} of "
                    f"{names[self.column]!r}, in {rows}; {OPTIONS[side]} overrides."
                )

    def _weigh_sideless(self, flag: Flag) -> None:
        """Run-outs are censored too, so it takes low values to show that these are non-detects."""
        evidence, marked = self._evidence(self.column), self._rows(flag.column, flag.kinds)
        side = evidence.piled(marked) or evidence.leaning(marked)
        are_lives = names_a_life(self.table.names[self.column])
        if not are_lives and (side is Kind.BELOW or not evidence.can_compare(marked)):
            self._use(flag)
        else:
            cause = "it does not say whether they lie below their bounds or above"
            self._doubt(flag.column, cause, Kind.ABOVE if are_lives else side, flag.kinds)

    def _refuse_unclear(self, proposal: Proposal) -> None:
        """A label that marks only values known to be censored can do no harm."""
        flag, unflagged = proposal.flag, self._unflagged()
        unknown = [
            one for one in proposal.unknown if (self._rows(flag.column, [one]) & unflagged).any()
        ]
        if not unknown:
            self._weigh(Proposal(flag, Standing.PLAIN))
            return
        evidence = self._evidence(self.column, unflagged)
        if piles := piles_in(self.table, flag.column, self.column, evidence):
            side, labels = piles.side, [*flag.kinds, *piles.labels]
        elif flag.kinds:
            side, labels = min(flag.kinds.values()), list(flag.kinds)
        elif names_a_life(self.table.names[self.column]):
            side, labels = Kind.ABOVE, ["LABEL"]
        else:
            low = (
                one
                for one in unknown
                if evidence.leaning(self._rows(flag.column, [one])) is Kind.BELOW
            )
            side, labels = None, [next(low, "LABEL")]
        cause = f"the meaning of {listed(unknown)} is not known"
        self._doubt(flag.column, cause, side, dict.fromkeys(labels))

    def _weigh(self, proposal: Proposal) -> None:
        flag, standing = proposal.flag, proposal.standing
        if not self._owns(proposal):
            return
        if standing is Standing.UNCLEAR:
            self._refuse_unclear(proposal)
        elif standing is Standing.PLAIN:
            self._use(flag)
        elif not (marked := self._rows(flag.column, flag.kinds) & self._unflagged()).any():
            return
        elif standing is Standing.SIDELESS:
            self._weigh_sideless(flag)
        elif self._support(flag, self.column) >= (1 if standing is Standing.NEEDS_SUPPORT else 2):
            self._use(flag)
        elif standing is Standing.NEEDS_SUPPORT and not self._is_another_substance(marked):
            cause = "it may as well hold the results of something else"
            self._doubt(flag.column, cause, Kind.BELOW, flag.kinds)

    def _is_another_substance(self, marked: Mask) -> bool:
        """One that was never detected, beside values that are too varied to be limits."""
        values = self.table.numbers(self.column).values
        return bool(marked.all()) and 2 * len(np.unique(values)) > len(values)

    def find(self, proposals: Iterable[Proposal]) -> None:
        taken = {flag.column for flag in self.flags}
        for proposal in sorted(proposals, key=lambda one: one.standing is not Standing.PLAIN):
            if proposal.flag.column not in taken:
                self._weigh(proposal)

    def search(self, columns: Iterable[int]) -> None:
        """For a flag that no name or label gives away."""
        if not (columns := list(columns)):
            return
        unflagged = self._unflagged()
        evidence = self._evidence(self.column, unflagged)
        gaps = unflagged & np.isnan(self.table.numbers(self.column).values)
        for column in columns:
            if doubt := piles_in(self.table, column, self.column, evidence):
                settle(self.table, doubt, self.options)
            elif not self.options.nondetect:
                note_marked_gaps(self.table, column, self.column, gaps)
