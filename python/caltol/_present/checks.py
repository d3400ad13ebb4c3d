"""Checks as text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from numpy.typing import NDArray

from .._methods.family_check import LEVEL
from .text import figure, paragraph, percent, plural, table

Checks: TypeAlias = Mapping[str, tuple[float, float, str]]

CAUTION = (
    f"Each check fails by chance in about {percent(LEVEL)} of sound samples. Passing does not "
    "prove an assumption, least of all in the tails, and choosing a method by these checks lowers "
    "its confidence."
)


class Run(NamedTuple):
    """Some of a sample's values, in row order."""

    censoring: str | None
    places: NDArray[Any]  # from 0
    values: NDArray[Any]
    censored: NDArray[Any]
    flagged: NDArray[Any]  # as outliers
    evenly: NDArray[Any]  # whether each was kept by even thinning, and not only as an outlier
    lots: NDArray[Any] | None = None  # their labels


def family_title(family: str) -> str:
    return "Weibull" if family == "weibull" else family


def pvalue_text(pvalue: float) -> str:
    return "-" if math.isnan(pvalue) else "<0.001" if pvalue < 0.001 else f"{pvalue:.3f}"


def outcome(pvalue: float) -> str:
    return "not made" if math.isnan(pvalue) else "FAILED" if pvalue < LEVEL else "passed"


def rows_of(checks: Checks) -> list[list[str]]:
    return [
        [name, figure(statistic, 4), pvalue_text(pvalue), outcome(pvalue), finding]
        for name, (statistic, pvalue, finding) in checks.items()
    ]


HEADER = ("check", "statistic", "p-value", "outcome", "finding")


def summary(checks: Checks, n: int, notes: Iterable[str]) -> str:
    rows = rows_of(checks)
    return "\n".join(
        [
            f"Checks of {plural(n, 'value')}",
            table(HEADER[:-1], [row[:-1] for row in rows], text=(0, 3)),
            *(paragraph(f"{row[0]}: {row[-1]}") for row in rows if row[3] != "passed"),
            *(paragraph(f"Note: {note}") for note in (*notes, CAUTION)),
        ]
    )
