"""The roles that columns can have."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ..columns.cells import Kind


class Flag(NamedTuple):
    """A column that says which values are censored, or rejected."""

    column: int
    kinds: dict[str, Kind]  # of the labels that mean a censored value
    detects: frozenset[str] = frozenset()  # the labels that say that a value is not
    has_qualifiers: bool = False  # so that R means a rejected result
    unknown: frozenset[str] = frozenset()  # the labels whose sense is not known; their rows are bad
    between: frozenset[str] = frozenset()  # the labels that mean a non-detect if there is no value

    @property
    def role(self) -> str:
        sides = set(self.kinds.values())
        if sides == {Kind.BELOW}:
            return "non-detect flag"
        if sides == {Kind.ABOVE}:
            return "run-out flag"
        return "censoring flag" if sides else "qualifier"


class Limit(NamedTuple):
    """A column that gives the bound of a censored value that has none."""

    column: int
    unit: int | None = None  # the column of its unit
    type: int | None = None  # the column that says what kind of limit it is


@dataclass
class Measured:
    """A column of values or a covariate, with the columns that speak of it."""

    column: int
    units: list[int] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)
    status: int | None = None  # the column that says which results were rejected

    def companions(self) -> list[tuple[int, str]]:
        """Each with its role."""
        roles: list[tuple[int | None, str]] = [(flag.column, flag.role) for flag in self.flags]
        roles += [(column, "unit") for column in self.units]
        for limit in self.limits:
            roles += zip(limit, ("detection limit", "limit's unit", "limit's type"), strict=True)
        roles.append((self.status, "status"))
        return [(column, role) for column, role in roles if column is not None]


@dataclass
class Roles:
    values: list[Measured]
    covariates: list[Measured]
    keys: list[int]
    lots: list[int]  # the outermost first
    filters: list[int]
    unused: list[int] = field(default_factory=list)
    # The unused ones that may hold groups, since they are no other column's flags or units.
    may_group: list[int] = field(default_factory=list)

    def shared(self) -> list[tuple[int, str]]:
        """The columns that serve every sample, each with its role."""
        roles = [(column, "key") for column in self.keys]
        roles += [
            (column, "inner lot" if level else "lot") for level, column in enumerate(self.lots)
        ]
        for covariate in self.covariates:
            roles += [(covariate.column, "covariate"), *covariate.companions()]
        return roles + [(column, "filter") for column in self.filters]
