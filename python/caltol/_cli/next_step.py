"""What follows a verdict: how much is within, and the plan for more values."""

from __future__ import annotations

import shlex
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._inputs.arrays import Floats
from .._inputs.request import Request
from .._jobs.passing import Study
from .._present.share_text import is_nominal, share_statement
from .._present.text import digits_for, figure, percent, printable
from .._present.verdict import OUTSIDE
from .findings import Finding, Findings


class NormalPopulation(NamedTuple):
    mean: float
    sd: float

    def rvs(self, size: int, random_state: np.random.Generator) -> Floats:
        return random_state.normal(self.mean, self.sd, size)

    def cdf(self, x: Floats) -> Any:
        return _core.normal_cdf((x - self.mean) / self.sd)


def share_lines(findings: Findings) -> list[str]:
    rows, first = findings.rows, findings.first
    if not any("share" in row.details for row in rows):
        return []
    if len(rows) == 1:
        return [share_statement(rows[0].details["share"], first.request, is_nominal(first))]
    return [
        f"With {percent(first.request.confidence)} confidence, at least each row's share of its "
        "population is within its specification."
    ]


def _plan_command(row: Finding, request: Request) -> str:
    """Empty unless a normal population like the sample could pass."""
    values = row.sample.values
    if row.spec is None or row.sample.censoring or len(values) < 2 or not values.std() > 0:
        return ""
    population = NormalPopulation(float(values.mean()), float(values.std(ddof=1)))
    if Study(population, row.spec, request, row.method, seed=0).obstacle():
        return ""
    digits = digits_for([population.mean, population.mean + population.sd])
    words = [
        "caltol",
        "plan",
        "--spec",
        *("none" if np.isinf(bound) else f"{bound:.15g}" for bound in row.spec),
    ]
    words += ["--mean", figure(population.mean, digits), "--sd", figure(population.sd, 4)]
    usual = {
        "content": 0.95,
        "confidence": 0.95,
        "side": row.spec.side,
        "coverage": "content",
        "method": "gibbs",
    }
    asked = {**request._asdict(), "method": row.method}
    for name, value in usual.items():
        if asked[name] != value:
            words += [f"--{name}", str(asked[name])]
    return shlex.join(words)


def plan_lines(findings: Findings) -> list[str]:
    """For the first sample that more values could help. `plan` knows only plain values."""
    request = findings.first.request
    if (
        findings.side_by_side
        or request.future
        or request.transform
        or request.tails
        or not request.is_independent
    ):
        return []
    for row in findings.rows:
        if row.verdict == OUTSIDE and (
            command := _plan_command(row, request._replace(support=None))
        ):
            whose = "" if len(findings.rows) == 1 else f" of {printable(row.sample.name)}"
            return [
                f"More values{whose} could pass, if the population is normal like these. To see "
                "how many:",
                command,
            ]
    return []
