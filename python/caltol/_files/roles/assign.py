"""Gives the other columns their roles, from their names, their labels and the values."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..._present.hints import either, offer, offer_change
from ..columns.cells import is_censored
from ..columns.groups import Groups, find_groups
from ..columns.labels import folded
from ..columns.table import Table
from ..options import FileError, FileOptions
from .asked import Asked
from .contents import (
    few_labels,
    holds_measurements,
    holds_units,
    is_blank,
    is_copy_of,
    is_identifier,
    is_numeric_flag,
)
from .doubts import refuse_or_warn
from .flags import FlagFinder
from .given_flags import denied_sides, given_flags
from .names import FLAG_SENSES, Sense, names_a_life, names_an_age, read_name
from .owners import Ownership
from .proposals import Candidate, Proposal, Standing, portal_flag, propose
from .role import Flag, Limit, Measured, Roles


class _Assigner:
    def __init__(self, table: Table, asked: Asked, groups: Groups, options: FileOptions) -> None:
        self.table, self.asked, self.groups, self.options = table, asked, groups, options
        self.chosen = list(dict.fromkeys(asked.values))
        fitted = {*self.chosen, *asked.covariates, *asked.ignored}
        self.others = [column for column in range(len(table.names)) if column not in fitted]
        self.units = [
            column for column in self.others if column == asked.unit or holds_units(table, column)
        ]
        self.ownership = self._ownership()
        self.proposals = list(filter(None, map(self._proposal, self.others)))

    def _ownership(self) -> Ownership:
        table, asked = self.table, self.asked
        measurements, identifiers, companions = [*self.chosen], set(), {*self.units}
        for column in self.others:
            sense = read_name(table.names[column]).sense
            if (
                column in (*self.units, *asked.schema.companions)
                or sense is Sense.LIMIT
                or is_numeric_flag(table, column)
            ):
                companions.add(column)
            elif column in (*asked.keys, *asked.lots) or (
                holds_measurements(table, column) and is_identifier(table, column)
            ):
                identifiers.add(column)
            elif holds_measurements(table, column):
                measurements.append(column)
            elif sense is not Sense.NONE or propose(
                self._candidate(column, names_something_else=True)
            ):
                companions.add(column)
        schema = asked.schema
        return Ownership(
            names=table.names,
            chosen=self.chosen,
            measurements=sorted(measurements),
            identifiers=identifiers,
            companions=companions,
            known={} if schema.value is None else schema.owners(schema.value),
        )

    @cached_property
    def _are_lives(self) -> bool:
        """Whether the values are named as times to failure."""
        names = self.table.names
        others = [names[column] for column in self.others]
        has_life = any(names_a_life(name) and not names_an_age(name) for name in others)
        return any(
            names_a_life(names[value]) and not (has_life and names_an_age(names[value]))
            for value in self.chosen
        )

    def _candidate(self, column: int, names_something_else: bool) -> Candidate:
        return Candidate(
            column=column,
            labels=few_labels(self.table, column),
            has_blanks="" in self.table.glance(column),
            sense=read_name(self.table.names[column]).sense,
            names_something_else=names_something_else,
            beside_lives=self._are_lives,
        )

    def _proposal(self, column: int) -> Proposal | None:
        """A key or a lot is a flag too only if it is named as one."""
        if column in self.asked.schema.qualifiers:
            labels = map(folded, self.table.labels(column).distinct)
            return Proposal(
                portal_flag(column, [own for own in labels if not is_blank(own)]), Standing.PLAIN
            )
        name = read_name(self.table.names[column])
        is_grouping = column in (*self.asked.keys, *self.asked.lots)
        if column in self.units or (is_grouping and name.sense not in FLAG_SENSES):
            return None
        is_foreign = name.has_own_words and not self.ownership.by_name(column)
        return propose(self._candidate(column, names_something_else=is_foreign))

    def _units_of(self, column: int, shares_others: bool) -> list[int]:
        """With `shares_others`, also the columns of units that are no other column's."""
        own = []
        for units in self.units:
            owners = self.ownership.named_or_placed_owners(units)
            if column in owners or (shares_others and not owners):
                own.append(units)
        return own

    def _with_units_and_limits(self, column: int) -> Measured:
        asked, schema = self.asked, self.asked.schema
        if column == schema.value:
            units = [] if schema.unit is None else [schema.unit]
            measured = Measured(column, units, limits=list(schema.limits), status=schema.status)
        else:
            measured = Measured(column, self._units_of(column, shares_others=True))
            measured.limits = list(schema.limits) if schema.value is None else []
        if self.options.detection_limit is not None:
            known = [limit for limit in measured.limits if limit.column == asked.limit]
            measured.limits = known or ([] if asked.limit is None else [Limit(asked.limit)])
        for place, limit in enumerate(measured.limits):
            if limit.unit is None and (units := self._units_of(limit.column, shares_others=False)):
                measured.limits[place] = limit._replace(unit=units[0])
        if self.options.unit is not None:
            measured.units = [] if asked.unit is None else [asked.unit]
        if self.options.unit == "none":
            measured.limits = [limit._replace(unit=None) for limit in measured.limits]
        return measured

    def _has_only_owner(self, flag: int, column: int) -> bool:
        """Whether a flag that an option names is of this column of values."""
        return len(self.chosen) == 1 or self.ownership.named_or_placed_owners(flag) == [column]

    def _given_flags(self, column: int) -> list[Flag]:
        for flag in self.asked.flags:
            if not any(self._has_only_owner(flag.column, own) for own in self.chosen):
                raise FileError(
                    f"neither the name nor the place of {self.table.names[flag.column]!r} says "
                    "which --column it flags; fit each alone, with its own flags"
                )
        return [
            self._with_portals_codes(flag)
            for flag in self.asked.flags
            if self._has_only_owner(flag.column, column)
        ]

    def _with_portals_codes(self, given: Flag) -> Flag:
        """An option names the labels of bounds. The Portal's other codes keep their sense."""
        if given.column not in self.asked.schema.qualifiers:
            return given
        known = portal_flag(given.column, few_labels(self.table, given.column))
        return given._replace(has_qualifiers=True, between=known.between)

    def _refuse_a_bare_copy(self, measured: Measured) -> None:
        """A column of numbers may be a copy of one with <5, and have lost which were bounds."""
        table, column = self.table, measured.column
        if measured.flags or denied_sides(self.options) or table.numbers(column).kinds.any():
            return
        for other in set(self.ownership.measurements) - set(self.chosen):
            if any(map(is_censored, table.glance(other))) and is_copy_of(table, column, other):
                name = table.handle(other)
                remedies = either(
                    offer_change("give {}", "--column", name),
                    offer("if that is meant, {}", "--ignore", name),
                )
                raise FileError(
                    f"{table.names[column]!r} has the values of {table.names[other]!r}, but has "
                    f"numbers where that has censored cells; {remedies}"
                )

    def value(self, column: int) -> Measured:
        asked, ownership, proposals = self.asked, self.ownership, self.proposals
        measured = self._with_units_and_limits(column)
        if column == asked.schema.value:
            proposals = [own for own in proposals if own.flag.column in asked.schema.qualifiers]
        named = {flag.column for flag in asked.flags}
        finder = FlagFinder(
            self.table, column, self.groups, ownership, self.options, self._given_flags(column)
        )
        settled = {*asked.keys, *asked.lots, *self.units, *named, *asked.schema.companions}
        searched = [
            other
            for other in self.others
            if other not in settled
            and (other not in ownership.companions or column in ownership.possible_owners(other))
        ]
        for doubt in finder.doubts(
            [own for own in proposals if own.flag.column not in named], searched
        ):
            is_alone = self._has_only_owner(doubt.column, column)
            refuse_or_warn(self.table, doubt, self.options, is_alone)
        measured.flags = finder.flags
        self._refuse_a_bare_copy(measured)
        return measured

    def censored_count(self) -> int:
        """How many of the values are censored, by their cells or by a likely flag."""
        table, count = self.table, 0
        likely = (Standing.PLAIN, Standing.SIDELESS, Standing.NEEDS_SUPPORT, Standing.UNCLEAR)
        named = {flag.column: flag for flag in self.asked.flags}
        flags = {
            own.flag.column: own.flag for own in self.proposals if own.standing in likely
        } | named
        for column in self.chosen:
            shapes, codes = table.column(column).texts.shapes()
            rows = np.array(list(map(is_censored, shapes)))[codes]
            for flag in flags.values():
                if flag.kinds and column in self.ownership.possible_owners(flag.column):
                    rows |= table.labels(flag.column).rows_among(flag.kinds)
            count += int(rows.sum())
        return count

    def roles(self) -> Roles:
        asked = self.asked
        roles = Roles(
            values=list(map(self.value, self.chosen)),
            covariates=[
                Measured(
                    column,
                    units=[]
                    if self.options.unit == "none"
                    else self._units_of(column, shares_others=False),
                )
                for column in asked.covariates
            ],
            keys=asked.keys,
            lots=asked.lots,
            filters=asked.filters,
        )
        used = {column for column, _ in roles.shared()}
        used |= {column for value in roles.values for column, _ in value.companions()}
        roles.unused = sorted({*self.others, *asked.ignored} - used)
        flags = {proposal.flag.column for proposal in self.proposals if proposal.flag.kinds}
        roles.may_group = [
            column for column in roles.unused if column not in {*flags, *self.units, *asked.ignored}
        ]
        return roles


def assign_roles(table: Table, asked: Asked, groups: Groups, options: FileOptions) -> Roles:
    return _Assigner(table, asked, groups, options).roles()


def filtered_censored(table: Table, asked: Asked, options: FileOptions) -> int:
    """How many censored values the filters removed."""
    if not len(table.filtered_rows):
        return 0
    filtered = table.of_filtered_rows()
    asked = asked._replace(flags=given_flags(filtered, options))
    return _Assigner(filtered, asked, find_groups(filtered, []), options).censored_count()
