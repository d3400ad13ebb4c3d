"""Exceptions and warnings."""

from __future__ import annotations


class SampleTooSmallError(ValueError):
    """The sample has too few values; `required` is the fewest that have an answer."""

    def __init__(self, message: str, required: int) -> None:
        super().__init__(message)
        self.required = required

    def __reduce__(self) -> tuple[type[SampleTooSmallError], tuple[str, int]]:
        return type(self), (str(self), self.required)


class CalibrationError(RuntimeError):
    """No learning rate gives the requested confidence on this sample."""


class CoverageWarning(UserWarning):
    """A limit may not hold its stated confidence, or some samples of a batch have none."""
