"""Decides, for one column of values, which proposed flags are used and which are in doubt."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from ..._inputs.arrays import Mask
from ..._present.hints import offer
from ..._present.text import plural
from ..columns.cells import Kind, is_censored
from ..columns.groups import Groups
from ..columns.table import Table
from ..options import FileOptions, listed
from .contents import few_labels, is_copy_of
from .doubts import Doubt, note_marked_gaps, piles_in
from .evidence import Evidence
from .given_flags import denied_sides
from .names import Sense, names_a_life, read_name, speaks_of_censoring
from .owners import Ownership
from .proposals import Proposal, Standing
from .role import Flag
from .vocabulary import are_ticks, are_yes_and_no, is_no, is_rejected, is_yes

_ANY_LABEL = ["LABEL"]  # for a message, where nothing shows which label is meant


class _Support(IntEnum):
    """How far the values that a flag marks lie as censored ones would."""

    NONE = 0
    LEANING = 1
    PILED = 2


@dataclass
class FlagFinder:
    table: Table
    column: int
    groups: Groups
    ownership: Ownership
    options: FileOptions
    flags: list[Flag]  # those in use so far
    elsewhere: set[int] = field(default_factory=set)  # the flags found to be of other values

    def doubts(self, proposals: Iterable[Proposal], others: Collection[int]) -> Iterator[Doubt]:
        """Adds to `flags` the proposals that hold, and then searches the `others`."""
        given, doubted = {flag.column for flag in self.flags}, set()
        for proposal in sorted(proposals, key=lambda one: one.standing is not Standing.PLAIN):
            if proposal.flag.column not in given and (doubt := self._weigh(proposal)):
                doubted.add(doubt.column)
                yield doubt
        if not others:
            return
        uncensored = self._uncensored()
        evidence = self._evidence(self.column, uncensored)
        gaps = uncensored & np.isnan(self.table.numbers(self.column).values)
        for column in others:
            if doubt := piles_in(self.table, column, self.column, evidence):
                if column not in self.elsewhere:
                    yield doubt
            elif column not in doubted and (doubt := self._by_name_alone(column, uncensored)):
                yield doubt
            elif not self.options.nondetect:
                note_marked_gaps(self.table, column, self.column, gaps)

    def _by_name_alone(self, column: int, uncensored: Mask) -> Doubt | None:
        """A column of yes and no whose name speaks of censoring, and that is not accounted for."""
        name = self.table.names[column]
        is_accounted_for = column in self.elsewhere or any(
            own.column == column for own in self.flags
        )
        if is_accounted_for or not speaks_of_censoring(name):
            return None
        labels = few_labels(self.table, column)
        if not are_ticks(labels) or self.column not in self.ownership.possible_owners(column):
            return None
        no = list(filter(is_no, labels))
        yes = list(filter(is_yes, labels)) or [label for label in labels if label not in no]
        yes_rows, no_rows = self._rows(column, yes), self._rows(column, no)
        sense = read_name(name).sense
        is_a_limit_of_one = sense is Sense.LIMIT and yes_rows.all()
        marks_nothing = is_a_limit_of_one or not (no if sense is Sense.DETECTED else yes)
        adds_nothing = any(
            own.any() and not (own & uncensored).any() for own in (yes_rows, no_rows)
        )
        if marks_nothing or adds_nothing:
            return None
        side = {Sense.RUNOUT: Kind.ABOVE, Sense.CENSORED: None}.get(sense, Kind.BELOW)
        no_is_censored = sense is Sense.DETECTED or (
            side is not Kind.ABOVE and self._evidence(self.column).leaning(no_rows) is Kind.BELOW
        )
        cause = "its name speaks of detection or censoring"
        return Doubt(column, self.column, cause, side, no if no_is_censored else yes)

    def _weigh_by_cells(self, proposal: Proposal, owners: list[int]) -> bool:
        """A flag that marks just the <5 cells of a column is that column's, and its numeric copy's.

        It returns whether that settles the proposal.
        """
        column, table = proposal.flag.column, self.table
        labels = few_labels(table, column)
        choices = [list(proposal.flag.kinds)]
        if are_yes_and_no(labels):
            choices += [[label] for label in labels]
        elif proposal.unknown:
            return False
        for owner in owners:
            if not any(map(is_censored, table.glance(owner))):
                continue
            cells = table.numbers(owner)
            sides = np.unique(cells.kinds[cells.kinds != Kind.MEASURED]).tolist()
            marking = [
                own for own in choices if np.array_equal(self._rows(column, own), cells.kinds > 0)
            ]
            if len(sides) != 1 or not marking:
                continue
            if owner == self.column or is_copy_of(table, self.column, owner):
                self._use(Flag(column, dict.fromkeys(marking[0], Kind(sides[0]))))
            else:
                self.elsewhere.add(column)
            return True
        return False

    def _weigh(self, proposal: Proposal) -> Doubt | None:
        owners = self.ownership.possible_owners(proposal.flag.column)
        if self.column not in owners:
            return None
        is_in_doubt = proposal.standing is not Standing.PLAIN or len(owners) > 1
        if is_in_doubt and self._weigh_by_cells(proposal, owners):
            return None
        if proposal.standing is Standing.UNCLEAR:
            if doubt := self._unknown_labels(proposal):
                return doubt
            proposal = Proposal(proposal.flag, Standing.PLAIN)
        flag, standing = proposal.flag, proposal.standing
        if not flag.kinds:  # it can only reject results
            has_rejections = any(map(is_rejected, self.table.labels(flag.column).distinct))
            if standing is Standing.PLAIN and (len(owners) == 1 or has_rejections):
                self._use(flag)
            return None
        if len(owners) > 1 and standing is not Standing.MAY_BE_UNRELATED:
            owner = self._owner_by_values(flag, owners)
            if owner is None:
                names = listed([self.table.names[column] for column in owners])
                return self._doubt(flag, f"it could belong to any of {names}")
            if owner != self.column:
                self.elsewhere.add(flag.column)
                return None
        if standing is Standing.PLAIN:
            self._use(flag)
            return None
        if not (self._rows(flag.column, flag.kinds) & self._uncensored()).any():
            return None  # it would add nothing
        if standing is Standing.SIDELESS:
            return self._weigh_sideless(flag)
        if standing is Standing.NEEDS_SUPPORT:
            return self._weigh_with_support(flag)
        return self._weigh_perhaps_unrelated(flag)

    def _weigh_sideless(self, flag: Flag) -> Doubt | None:
        """Run-outs are censored too, so it takes low values to show that these are non-detects."""
        evidence, marked = self._evidence(self.column), self._rows(flag.column, flag.kinds)
        side = evidence.piled(marked) or evidence.leaning(marked)
        if names_a_life(self.table.names[self.column]):
            side = Kind.ABOVE
        elif side is Kind.BELOW or not evidence.can_compare(marked):
            self._use(flag)
            return None
        cause = "it does not say whether they lie below their bounds or above"
        return self._doubt(flag, cause)._replace(side=side)

    def _weigh_with_support(self, flag: Flag) -> Doubt | None:
        if self._support(flag, self.column) > _Support.NONE:
            self._use(flag)
            return None
        values = self.table.numbers(self.column).values
        are_varied = 2 * len(np.unique(values)) > len(values)
        if are_varied and self._rows(flag.column, flag.kinds).all():
            return None  # another substance, which was never detected
        return self._doubt(flag, "the values do not bear it out, and it may be of something else")

    def _weigh_perhaps_unrelated(self, flag: Flag) -> Doubt | None:
        if self._support(flag, self.column) is _Support.PILED:
            self._use(flag)
        elif self._evidence(self.column).is_clearly_low(self._rows(flag.column, flag.kinds)):
            return self._doubt(flag, "it marks low values, but may be of something else")
        return None

    def _unknown_labels(self, proposal: Proposal) -> Doubt | None:
        """A label that marks only values known to be censored can do no harm."""
        flag, uncensored = proposal.flag, self._uncensored()
        rows = {label: self._rows(flag.column, [label]) & uncensored for label in proposal.unknown}
        if "" in rows:  # a row that is empty throughout is only missing
            rows[""] &= ~np.isnan(self.table.numbers(self.column).values)
        if not (unknown := [label for label in rows if rows[label].any()]):
            return None
        evidence = self._evidence(self.column, uncensored)
        side: Kind | None
        if piles := piles_in(self.table, flag.column, self.column, evidence):
            side, labels = piles.side, list(dict.fromkeys([*flag.kinds, *piles.labels]))
        elif flag.kinds:
            side, labels = min(flag.kinds.values()), list(flag.kinds)
        elif names_a_life(self.table.names[self.column]):
            side, labels = Kind.ABOVE, _ANY_LABEL
        else:
            low = [label for label in unknown if evidence.leaning(rows[label]) is Kind.BELOW]
            side, labels = None, low[:1] or _ANY_LABEL
        cause = f"it is not clear what {listed(unknown)} means there"
        return Doubt(flag.column, self.column, cause, side, labels)

    def _owner_by_values(self, flag: Flag, owners: list[int]) -> int | None:
        """The neighbour of the flag whose values bear it out better than any other owner's."""
        support = {owner: self._support(flag, owner) for owner in owners}
        best = [owner for owner in owners if support[owner] == max(support.values())]
        is_clear = len(best) == 1 and support[best[0]] > _Support.NONE
        return best[0] if is_clear and best[0] in self.ownership.neighbours(flag.column) else None

    def _support(self, flag: Flag, owner: int) -> _Support:
        side = min(flag.kinds.values())  # of two sides, the non-detects are the more telling
        marked = self._rows(
            flag.column, [label for label in flag.kinds if flag.kinds[label] is side]
        )
        evidence, numbers = self._evidence(owner), self.table.numbers(owner)
        lack_a_value = np.isnan(numbers.values) | (numbers.kinds == side)
        if (lack_a_value[marked].all() and not lack_a_value.all()) or evidence.piled(
            marked
        ) is side:
            return _Support.PILED
        return _Support.LEANING if evidence.leaning(marked) is side else _Support.NONE

    def _use(self, flag: Flag) -> None:
        """Adds the flag, less its labels for a side whose option is "none"."""
        denied = denied_sides(self.options)
        kinds = {label: side for label, side in flag.kinds.items() if side not in denied}
        if not kinds and (flag.kinds or Kind.BELOW in denied):
            return
        self.flags.append(flag._replace(kinds=kinds))
        names = self.table.names
        override = offer("; {} overrides", "--ignore", self.table.handle(flag.column))
        for side, what in ((Kind.BELOW, "non-detects"), (Kind.ABOVE, "run-outs")):
            if labels := [label for label in kinds if kinds[label] is side]:
                rows = plural(int(self._rows(flag.column, labels).sum()), "row")
                self.table.notes.append(
                    f"Column {names[flag.column]!r} was taken to flag the {what} of "
                    f"{names[self.column]!r}, in {rows}{override}."
                )

    def _doubt(self, flag: Flag, cause: str) -> Doubt:
        return Doubt(flag.column, self.column, cause, min(flag.kinds.values()), list(flag.kinds))

    def _rows(self, column: int, labels: Collection[str]) -> Mask:
        return self.table.labels(column).rows_among(labels)

    def _uncensored(self) -> Mask:
        """The rows that are not yet known to be censored."""
        rows: Mask = self.table.numbers(self.column).kinds == Kind.MEASURED
        for flag in self.flags:
            rows &= ~self._rows(flag.column, flag.kinds)
        return rows

    def _evidence(self, column: int, used: Mask | None = None) -> Evidence:
        used = np.ones(len(self.table), bool) if used is None else used
        return Evidence(self.table.numbers(column).values, self.groups.codes, used)
