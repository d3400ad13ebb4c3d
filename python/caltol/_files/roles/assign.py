"""Gives the other columns their roles, from their names, their labels and the values."""

from __future__ import annotations

from ..columns.groups import Groups
from ..columns.table import Table
from ..options import FileOptions
from .asked import Asked
from .contents import few_labels, holds_measurements, holds_units, is_identifier, is_numeric_flag
from .doubts import refuse_or_warn
from .flags import FlagFinder
from .names import FLAG_SENSES, Sense, names_a_life, read_name
from .owners import Ownership
from .proposals import Candidate, Proposal, propose
from .role import Measured, Roles


class _Assigner:
    def __init__(self, table: Table, asked: Asked, groups: Groups, options: FileOptions) -> None:
        self.table, self.asked, self.groups, self.options = table, asked, groups, options
        self.chosen = list(dict.fromkeys(asked.values))
        fitted = {*self.chosen, *asked.covariates}
        self.others = [column for column in range(len(table.names)) if column not in fitted]
        self.units = [column for column in self.others if holds_units(table, column)]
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

    def _candidate(self, column: int, names_something_else: bool) -> Candidate:
        names, is_in_schema = self.table.names, column in self.asked.schema.qualifiers
        return Candidate(
            column=column,
            labels=few_labels(self.table, column),
            has_blanks="" in self.table.glance(column),
            sense=Sense.QUALIFIER if is_in_schema else read_name(names[column]).sense,
            names_something_else=names_something_else,
            beside_lives=any(names_a_life(names[value]) for value in self.chosen),
        )

    def _proposal(self, column: int) -> Proposal | None:
        """A key or a lot is a flag too only if it is named as one."""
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

    def _by_schema(self, column: int) -> Measured:
        schema = self.asked.schema
        return Measured(
            column,
            units=[] if schema.unit is None else [schema.unit],
            limit=schema.limit,
            limit_units=[] if schema.limit_unit is None else [schema.limit_unit],
        )

    def value(self, column: int) -> Measured:
        asked, ownership, proposals = self.asked, self.ownership, self.proposals
        if column == asked.schema.value:
            measured = self._by_schema(column)
            proposals = [
                proposal
                for proposal in proposals
                if proposal.flag.column in asked.schema.qualifiers
            ]
        else:
            measured = Measured(column, units=self._units_of(column, shares_others=True))
            measured.limit = asked.schema.limit if asked.schema.value is None else None
        if self.options.detection_limit is not None and asked.limit != measured.limit:
            measured.limit, measured.limit_units = asked.limit, []
        if measured.limit is not None and not measured.limit_units:
            measured.limit_units = self._units_of(measured.limit, shares_others=False)
        finder = FlagFinder(
            self.table, column, self.groups, ownership, self.options, [*asked.flags]
        )
        searched = [
            other
            for other in self.others
            if other
            not in (*asked.keys, *asked.lots, *self.units, *(flag.column for flag in asked.flags))
            and (other not in ownership.companions or column in ownership.possible_owners(other))
        ]
        for doubt in finder.doubts(proposals, searched):
            refuse_or_warn(self.table, doubt, self.options)
        measured.flags = finder.flags
        return measured

    def roles(self) -> Roles:
        asked = self.asked
        roles = Roles(
            values=list(map(self.value, self.chosen)),
            covariates=[
                Measured(column, units=self._units_of(column, shares_others=False))
                for column in asked.covariates
            ],
            keys=asked.keys,
            lots=asked.lots,
            filters=asked.filters,
        )
        used = {column for column, _ in roles.shared()}
        used |= {column for value in roles.values for column, _ in value.companions()}
        roles.unused = [column for column in self.others if column not in used]
        flags = {proposal.flag.column for proposal in self.proposals if proposal.flag.kinds}
        roles.may_group = [
            column for column in roles.unused if column not in flags and column not in self.units
        ]
        return roles


def assign_roles(table: Table, asked: Asked, groups: Groups, options: FileOptions) -> Roles:
    return _Assigner(table, asked, groups, options).roles()
