"""What follows a verdict: how much is within, and the plan for more values."""

from __future__ import annotations

import math

from .._inputs.batch import as_batch
from .._inputs.request import Request
from .._inputs.spec import OPEN, Spec
from .._jobs.passing import Study
from .._methods.family_check import rejected
from .._present.document import Section
from .._present.share_text import is_nominal, share_statement
from .._present.shell import command_line
from .._present.text import digits_for, figure, percent, printable
from .._present.verdict import OUTSIDE
from .._results.alternatives import MOST_EXPLAINED
from .findings import Finding, Findings
from .normal_population import NormalPopulation

_ALWAYS_POSITIVE = 6  # SDs above zero, so that a family of positive values can fit the draws


def share_lines(findings: Findings) -> list[str]:
    rows, first = findings.rows, findings.first
    request = first.request
    if not any("share" in row.details for row in rows):
        return []
    if len(rows) > 1:
        return [
            f"The share column: with {percent(request.confidence)} confidence, at least that much "
            "of the population is within."
        ]
    if rows[0].spec and rows[0].spec.bounds_open_side(request.side, request.reach):
        return []  # the verdict says why nothing can be shown
    share = rows[0].details["share"]
    return [share_statement(share, request, is_nominal(first), asked=request.content)]


def _plan_command(study: Study) -> str:
    """With only the flags that differ from those of `plan`."""
    population, request = study.distribution, study.request
    digits = digits_for([population.mean, population.mean + population.sd])
    words = ["caltol", "plan", "--spec"]
    words += ["none" if math.isinf(bound) else f"{bound:.15g}" for bound in study.spec]
    words += ["--mean", figure(population.mean, digits), "--sd", figure(population.sd, 4)]
    for flag, asked, usual in (
        ("--content", request.content, 0.95),
        ("--confidence", request.confidence, 0.95),
        ("--side", request.side, study.spec.side),
        ("--coverage", request.coverage, "content"),
        ("--method", study.method, "gibbs"),
    ):
        if asked != usual:
            words += [flag, str(asked)]
    return command_line(words)


def _study_of(row: Finding, request: Request, family: str) -> Study | None:
    """Of a normal population like the sample, if `plan` can simulate one."""
    values = row.sample.values
    if row.spec is None or row.sample.censoring or len(values) < 2 or not values.std() > 0:
        return None
    population = NormalPopulation(float(values.mean()), float(values.std(ddof=1)))
    if family not in ("", "normal") and population.mean < _ALWAYS_POSITIVE * population.sd:
        return None
    spec = Spec(  # a bound that the support meets cannot fail
        row.spec.low if row.spec.low > request.reach[0] else -math.inf,
        row.spec.high if row.spec.high < request.reach[1] else math.inf,
    )
    if spec == OPEN or spec.bounds_open_side(request.side, request.reach):
        return None
    return Study(population, spec, request._replace(support=None), row.method, seed=0)


def plan_section(findings: Findings) -> Section | None:
    """For the first sample that more values could help; or else why they cannot help the first."""
    first, reasons = findings.first, []
    request = first.request._replace(censoring=None)
    is_plain = request.is_independent and not (request.future or request.transform or request.tails)
    if findings.side_by_side or not is_plain:
        return None
    for row in [row for row in findings.rows if row.verdict == OUTSIDE][:MOST_EXPLAINED]:
        if (study := _study_of(row, request, first.claim.family)) is None:
            continue
        whose = "" if len(findings.rows) == 1 else f" for '{printable(row.sample.name)}'"
        if rejected("normal", as_batch(row.sample.values), request).item():
            reasons.append(
                f"The values{whose} reject a normal shape, which caltol plan assumes. To plan for "
                "more, give sample_size_to_pass a population that suits them."
            )
        elif obstacle := study.obstacle():
            reasons.append(
                f"If the population{whose} is normal, with this mean and SD, more values will not "
                f"help: {obstacle}."
            )
        else:
            advice = f"More values{whose} could pass, if the population is normal like these."
            return Section(claims=[f"{advice} To see how many:"], command=_plan_command(study))
    return Section(claims=reasons[:1]) if reasons else None
