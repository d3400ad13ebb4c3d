"""Advice that names a flag of the command line. It is given only if the command can take it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, auto

from .shell import quoted

# The flags whose values are names and labels from a file.
_QUOTED = ("--by", "--lot", "--where", "--nondetect", "--runout", "--ignore", "--column", "--unit")


class Acceptance(Enum):
    """Whether the command that is running would take a flag with these values."""

    CAN_BE_ADDED = auto()
    CAN_REPLACE = auto()  # the command has that flag with other values
    CANNOT_BE_GIVEN = auto()


AcceptanceOf = Callable[[str, tuple[str, ...]], Acceptance]


def _in_any_command(flag: str, values: tuple[str, ...]) -> Acceptance:
    """From Python, a note gives the flag beside the argument."""
    return Acceptance.CAN_BE_ADDED


_acceptance_of: ContextVar[AcceptanceOf] = ContextVar("acceptance_of", default=_in_any_command)


@contextmanager
def hints_for(acceptance_of: AcceptanceOf) -> Iterator[None]:
    """Within this block, every hint is put to `acceptance_of` before it is given."""
    token = _acceptance_of.set(acceptance_of)
    try:
        yield
    finally:
        _acceptance_of.reset(token)


def _as_typed(flag: str, values: tuple[str, ...]) -> str:
    is_quoted = flag in _QUOTED and values != ("none",)
    return " ".join([flag, *(map(quoted, values) if is_quoted else values)])


def offer(words: str, flag: str, *values: str) -> str:
    """The words, with the flag and its values between their braces; empty if it cannot be added."""
    can_be_added = _acceptance_of.get()(flag, values) is Acceptance.CAN_BE_ADDED
    return words.replace("{}", _as_typed(flag, values)) if can_be_added else ""


def offer_change(words: str, flag: str, *values: str) -> str:
    """The same, for values that may also take the place of those that the command has."""
    if _acceptance_of.get()(flag, values) is Acceptance.CAN_REPLACE:
        return words.replace("{}", f"{_as_typed(flag, values)} in place of the one given")
    return offer(words, flag, *values)


def mention(words: str, flag: str, example: str = "1") -> str:
    """Like `offer`, for a flag whose value only the user knows. `example` is any that it takes."""
    return words.replace("{}", flag) if offer("{}", flag, example) else ""


def either(*remedies: str) -> str:
    """The remedies that are not empty, as alternatives."""
    return ", or ".join(filter(None, remedies))
