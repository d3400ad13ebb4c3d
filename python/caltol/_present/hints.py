"""Advice that names a flag of the command line. It is given only if the command can take it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, auto

from .shell import quoted

# The flags whose values are names and labels from a file.
_QUOTED = ("--by", "--lot", "--where", "--nondetect", "--runout", "--ignore", "--column", "--unit")


class Standing(Enum):
    """How a flag and its values stand to the command that is running."""

    CAN_BE_ADDED = auto()
    CAN_REPLACE = auto()  # the command has that flag with other values
    CANNOT_BE_GIVEN = auto()


StandingOf = Callable[[str, tuple[str, ...]], Standing]


def _in_any_command(flag: str, values: tuple[str, ...]) -> Standing:
    """From Python, a note gives the flag beside the argument."""
    return Standing.CAN_BE_ADDED


_standing_of: ContextVar[StandingOf] = ContextVar("standing_of", default=_in_any_command)


@contextmanager
def hints_for(standing_of: StandingOf) -> Iterator[None]:
    """Within this block, every hint is put to `standing_of` before it is given."""
    token = _standing_of.set(standing_of)
    try:
        yield
    finally:
        _standing_of.reset(token)


def _as_typed(flag: str, values: tuple[str, ...]) -> str:
    is_quoted = flag in _QUOTED and values != ("none",)
    return " ".join([flag, *(map(quoted, values) if is_quoted else values)])


def offer(words: str, flag: str, *values: str) -> str:
    """The words, with the flag and its values between their braces; empty if it cannot be added."""
    can_be_added = _standing_of.get()(flag, values) is Standing.CAN_BE_ADDED
    return words.replace("{}", _as_typed(flag, values)) if can_be_added else ""


def offer_change(words: str, flag: str, *values: str) -> str:
    """The same, for values that may also take the place of those that the command has."""
    if _standing_of.get()(flag, values) is Standing.CAN_REPLACE:
        return words.replace("{}", f"{_as_typed(flag, values)} in place of the one given")
    return offer(words, flag, *values)


def mention(words: str, flag: str, example: str = "1") -> str:
    """Like `offer`, for a flag whose value only the user knows. `example` is any that it takes."""
    return words.replace("{}", flag) if offer("{}", flag, example) else ""


def either(*remedies: str) -> str:
    """The remedies that are not empty, as alternatives."""
    return ", or ".join(filter(None, remedies))
