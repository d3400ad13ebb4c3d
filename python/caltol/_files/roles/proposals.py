"""What a column's name and labels say of censoring, before any look at the values.

| the name                     | yes and no                  | other labels                      |
|------------------------------|-----------------------------|-----------------------------------|
| detected, non-detect, runout | plain                       | plain if a censored one is known  |
| censored                     | sideless; 0 and 1 unclear   | the same                          |
| qualifier, flag              | unclear                     | plain if all are known            |
| remark                       | no flag                     | the same, if a censored one is    |
| status, beside lives         | unclear                     | unclear if one speaks of lives    |
| any other                    | no flag                     | by phrases, and with support      |
"""

from __future__ import annotations

from collections.abc import Collection
from enum import Enum, auto
from typing import NamedTuple

from ..columns.cells import Kind, is_entry, is_value
from .names import Sense
from .portal import is_between_limits
from .role import Flag
from .vocabulary import (
    Meanings,
    are_verdicts,
    are_yes_and_no,
    is_no,
    is_yes,
    kind_in_portal,
    kind_of_phrase,
    meanings_as_qualifiers,
    meanings_under_any_name,
    speaks_of_lives,
)

_CENSORING_SENSES = (Sense.DETECTED, Sense.NONDETECT, Sense.RUNOUT, Sense.CENSORED)


class Standing(Enum):
    PLAIN = auto()  # it is used as it stands
    SIDELESS = auto()  # it says which values are censored, but not on which side
    NEEDS_SUPPORT = auto()  # it is used if the values bear it out, and otherwise is in doubt
    MAY_BE_UNRELATED = auto()  # it counts only if the values are clearly related to it
    UNCLEAR = auto()  # its `unknown` labels may or may not mean a censored value


class Proposal(NamedTuple):
    flag: Flag
    standing: Standing
    unknown: tuple[str, ...] = ()


class Candidate(NamedTuple):
    column: int
    labels: Collection[str]  # but for the blank ones
    has_blanks: bool
    sense: Sense
    names_something_else: bool  # as "defect_detected" does, where no column is named "defect"
    beside_lives: bool  # whether the values are named as times to failure


def _unclear(candidate: Candidate, labels: Collection[str]) -> Proposal:
    return Proposal(Flag(candidate.column, {}), Standing.UNCLEAR, tuple(labels))


def _from_yes_and_no(candidate: Candidate) -> Proposal | None:
    labels, sense = candidate.labels, candidate.sense
    yes, no = frozenset(filter(is_yes, labels)), frozenset(filter(is_no, labels))
    if sense is Sense.DETECTED:
        flag = Flag(candidate.column, dict.fromkeys(no, Kind.BELOW), detects=yes)
        if candidate.names_something_else:
            return Proposal(flag, Standing.MAY_BE_UNRELATED)
        if candidate.has_blanks and not no:
            return _unclear(candidate, [""])
        return Proposal(flag, Standing.PLAIN)
    side = Kind.ABOVE if sense is Sense.RUNOUT else Kind.BELOW
    flag = Flag(candidate.column, dict.fromkeys(yes, side), detects=no)
    if sense in (Sense.NONDETECT, Sense.RUNOUT):
        return Proposal(
            flag, Standing.NEEDS_SUPPORT if candidate.names_something_else else Standing.PLAIN
        )
    if sense is Sense.CENSORED:  # survival data often have 1 for a value that is not censored
        are_digits = any(map(is_value, labels))
        return _unclear(candidate, labels) if are_digits else Proposal(flag, Standing.SIDELESS)
    if sense in (Sense.QUALIFIER, Sense.FLAG) and yes and not candidate.names_something_else:
        return _unclear(candidate, labels)
    if sense is Sense.EVENT and candidate.beside_lives and yes and no:
        return _unclear(candidate, labels)
    return None


def _from_meanings(candidate: Candidate, meanings: Meanings, if_known: Standing) -> Proposal:
    censored: dict[str, Kind] = {
        label: kind for label, kind in meanings.items() if kind in (Kind.BELOW, Kind.ABOVE)
    }
    unknown = tuple(label for label, kind in meanings.items() if kind is None)
    flag = Flag(candidate.column, censored, has_qualifiers=True)
    return Proposal(flag, Standing.UNCLEAR if unknown else if_known, unknown)


def _under_a_flags_name(candidate: Candidate) -> Proposal | None:
    labels, sense = candidate.labels, candidate.sense
    proposal = _from_meanings(candidate, meanings_as_qualifiers(labels), Standing.PLAIN)
    if proposal.flag.kinds or sense is Sense.QUALIFIER:
        return proposal
    if sense is Sense.REMARK or candidate.names_something_else:
        return _under_another_name(candidate)
    if sense in _CENSORING_SENSES and not all(
        kind_of_phrase(label) is Kind.MEASURED for label in labels
    ):
        return _unclear(candidate, labels)  # its name promises labels for censored values
    return proposal


def _under_another_name(candidate: Candidate) -> Proposal | None:
    labels = candidate.labels
    proposal = _from_meanings(candidate, meanings_under_any_name(labels), Standing.NEEDS_SUPPORT)
    censored = proposal.flag.kinds
    is_of_lives = candidate.beside_lives and not are_verdicts(labels) and len(labels) > 1
    if proposal.unknown:
        has_phrase = any(map(kind_of_phrase, censored)) or "censored" in map(str.lower, labels)
        are_codes = candidate.sense is Sense.EVENT and set(labels) in ({"1", "2"}, {"F", "S"})
        is_telling = has_phrase or (
            is_of_lives and (are_codes or any(map(speaks_of_lives, labels)))
        )
        return proposal if is_telling else None
    if not censored:
        return None
    if list(censored) == ["U"] and "J" not in labels:  # it may be "unknown", or "upstream"
        return proposal._replace(standing=Standing.UNCLEAR, unknown=("U",))
    # Words such as ND may be another substance's results. Signs and run-outs cannot.
    if not any(map(is_entry, (label for label in censored if len(label) > 2 or label == "ND"))):
        return proposal._replace(standing=Standing.PLAIN)
    return proposal


def portal_flag(column: int, labels: Collection[str]) -> Flag:
    """The Water Quality Portal's column is surely a flag, so only a code can be in doubt."""
    kinds = {label: kind_in_portal(label) for label in labels}
    return Flag(
        column,
        {label: kind for label, kind in kinds.items() if kind in (Kind.BELOW, Kind.ABOVE)},
        has_qualifiers=True,
        unknown=frozenset(label for label, kind in kinds.items() if kind is None),
        between=frozenset(filter(is_between_limits, labels)),
    )


def propose(candidate: Candidate) -> Proposal | None:
    """None if nothing suggests that it is a flag."""
    labels = candidate.labels
    if not labels or candidate.sense in (Sense.UNIT, Sense.LIMIT):
        return None
    if are_yes_and_no(labels):
        return _from_yes_and_no(candidate)
    are_digits = all(label.isdecimal() and len(label) == 1 for label in labels)
    if any(map(is_value, labels)) and not are_digits:
        return None  # measurements
    if candidate.sense in (Sense.NONE, Sense.EVENT):
        return _under_another_name(candidate)
    return _under_a_flags_name(candidate)
