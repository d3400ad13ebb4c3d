"""What is wrong with single rows. A problem costs the samples that have such a row."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..._inputs.arrays import Mask


class Problem(NamedTuple):
    rows: Mask
    describe: Callable[[int], str]  # the cause and the remedy, for the row at that place


def occurring(*problems: Problem) -> list[Problem]:
    return [problem for problem in problems if problem.rows.any()]
