"""What a column's name and labels say of censoring, before any look at the values."""

from __future__ import annotations

from collections.abc import Collection
from enum import Enum, auto
from typing import NamedTuple

from ..columns.cells import Kind, is_entry, is_value
from .names import FLAG_SENSES, Sense
from .role import Flag
from .vocabulary import NO, YES, is_unmistakable, is_yes_no, kinds_of


class Standing(Enum):
    PLAIN = auto()  # it is used as it stands
    SIDELESS = auto()  # it says which values are censored, but not on which side
    NEEDS_SUPPORT = auto()  # it is used if the values bear it out, and otherwise is in doubt
    MAY_BE_UNRELATED = auto()  # it is used if the values are piled, and otherwise is no flag
    UNCLEAR = auto()  # it is a flag, and its `unknown` labels may or may not mean censored


class Proposal(NamedTuple):
    flag: Flag
    standing: Standing
    unknown: tuple[str, ...] = ()


class Candidate(NamedTuple):
    column: int
    labels: Collection[str]  # without the missing ones
    sense: Sense
    is_of_values: bool  # whether its name speaks of a measurement, and not of something else
    beside_lives: bool  # whether the values are named as times to failure


def _yes_no(candidate: Candidate) -> Proposal | None:
    column, labels, sense = candidate.column, candidate.labels, candidate.sense
    yes = frozenset(label for label in labels if label.lower() in YES)
    no = frozenset(label for label in labels if label.lower() in NO)
    if sense is Sense.DETECTED:
        flag = Flag(column, dict.fromkeys(no, Kind.BELOW), detects=yes)
    else:
        side = Kind.ABOVE if sense is Sense.RUNOUT else Kind.BELOW
        flag = Flag(column, dict.fromkeys(yes, side), detects=no)
    if sense in (Sense.DETECTED, Sense.NONDETECT, Sense.RUNOUT):
        return Proposal(
            flag, Standing.PLAIN if candidate.is_of_values else Standing.MAY_BE_UNRELATED
        )
    # Under "censored", survival data often have 1 for a value that is not.
    if sense is Sense.CENSORED and not {"0", "1"} & set(labels):
        return Proposal(flag, Standing.SIDELESS)
    is_vague = sense in (Sense.QUALIFIER, Sense.FLAG) and candidate.is_of_values and yes
    if (
        sense is Sense.CENSORED
        or is_vague
        or (sense is Sense.EVENT and candidate.beside_lives and no and yes)
    ):
        return Proposal(Flag(column, {}), Standing.UNCLEAR, tuple(sorted(labels, reverse=True)))
    return None


def _qualifiers(candidate: Candidate) -> Proposal | None:
    column, labels, sense = candidate.column, candidate.labels, candidate.sense
    meanings = kinds_of(labels)
    kinds = {label: kind for label, kind in meanings.items() if kind}
    unknown = tuple(label for label, kind in meanings.items() if kind is None)
    flag = Flag(column, kinds, has_qualifiers=True)
    is_named = sense is Sense.QUALIFIER or (sense in FLAG_SENSES and candidate.is_of_values)
    if is_named or (kinds and sense in (*FLAG_SENSES, Sense.REMARK)):
        return Proposal(flag, Standing.UNCLEAR if unknown else Standing.PLAIN, unknown)
    if sense is Sense.EVENT and candidate.beside_lives and set(labels) in ({"1", "2"}, {"F", "S"}):
        return Proposal(Flag(column, {}), Standing.UNCLEAR, tuple(sorted(labels)))
    if not kinds:
        return None
    if unknown:  # under another name, a mere code among unknown labels means something else
        return (
            Proposal(flag, Standing.UNCLEAR, unknown) if any(map(is_unmistakable, kinds)) else None
        )
    if len(kinds) < len(labels) or not any(map(is_entry, kinds)):
        is_lone_code = len(labels) == 1 and not any(map(is_unmistakable, kinds))
        return (
            Proposal(flag, Standing.UNCLEAR, tuple(kinds))
            if is_lone_code
            else Proposal(flag, Standing.PLAIN)
        )
    # A column of nothing but ND may be another substance's results.
    return Proposal(flag, Standing.NEEDS_SUPPORT)


def propose(candidate: Candidate) -> Proposal | None:
    """None if nothing suggests that it is a flag."""
    if not candidate.labels or candidate.sense in (Sense.UNIT, Sense.LIMIT):
        return None
    if is_yes_no(candidate.labels):
        return _yes_no(candidate)
    are_codes = all(label.isdecimal() and len(label) == 1 for label in candidate.labels)
    if any(map(is_value, candidate.labels)) and not are_codes:
        return None  # measurements
    return _qualifiers(candidate)
