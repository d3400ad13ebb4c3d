"""Measures coverage on censored samples, and prints the tables of docs/validation/censoring.md.

    python benchmarks/censoring.py

The exit status is 1 if a cell misses its target.
"""

import argparse
import itertools
import math
import sys
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

import caltol
from caltol._inputs.batch import as_batch
from caltol._inputs.request import Controls
from caltol._jobs.coverage_study import censor, successes
from caltol._jobs.fitting import fit
from caltol._methods.method import Method
from coverage_grid import Cell
from shapes import OTHER, REFERENCE, SHAPES, Shape
from tables import show

SIZES = (8, 12, 20, 35, 60, 150, 500)
LEVELS = ((0.95, 0.95), (0.9, 0.9), (0.75, 0.9))
ALLOWED_SHORTFALL = 0.015

# The percentiles of the population at which the detection limits lie; each value gets one.
PATTERNS = {
    "one limit, 20%": (20,),
    "one limit, 40%": (40,),
    "one limit, 60%": (60,),
    "one limit, 80%": (80,),
    "three limits, 30%": (10, 30, 50),
    "three limits, 60%": (30, 60, 90),
    "some very high, 44%": (30, 30, 30, 30, 99.9),
}


def to_two_figures(x: Any) -> Any:
    place = np.floor(np.log10(x)) - 1
    counts = np.round(x / 10.0**place)
    return np.where(place < 0, counts / 10.0**-place, counts * 10.0**place)


def in_two_figures(shape: Shape) -> Shape:
    """A positive population, recorded to two significant figures."""
    values = to_two_figures(np.outer(10.0 ** np.arange(-9, 5), np.arange(10, 100)).ravel())
    shares = np.concatenate([[0], shape.cdf((values[:-1] + values[1:]) / 2), [1]])
    return Shape(
        "two figures",
        lambda g, n: to_two_figures(shape.draw(g, n)),
        lambda x: shares[np.searchsorted(values, x, side="right")],
    )


SMOOTH = {name: shape for name, shape in SHAPES.items() if shape.family in (REFERENCE, OTHER)}
ROUNDED = {
    f"{name}, two figures": in_two_figures(SHAPES[name])
    for name in ("lognormal(1)", "gamma(2)", "Pareto(2)")
}


class Outcome(NamedTuple):
    shape: str
    pattern: str
    cell: Cell
    answered: int
    refused: float
    coverage: float  # among the answered
    over_plain: float  # the median upper limit, over that of the same samples uncensored

    @property
    def margin(self) -> float:
        return self.coverage - self.cell.confidence

    @property
    def misses(self) -> bool:
        """By more than three standard errors."""
        confidence = self.cell.confidence
        error = math.sqrt(confidence * (1 - confidence) / self.answered)
        return self.margin < -ALLOWED_SHORTFALL - 3 * error

    def __str__(self) -> str:
        n, content, confidence, form = self.cell
        return f"{self.margin:+.3f} ({self.shape}, n = {n}, {content}/{confidence}, {form})"


def simulate(
    shape: str,
    pattern: str,
    same_size: Sequence[Cell],
    repetitions: int,
    method: str | Method = "gibbs",
) -> list[Outcome]:
    """Cells with under 200 answers are left out: they show nothing."""
    n, population = same_size[0].n, (SMOOTH | ROUNDED)[shape]
    generator = np.random.default_rng([zlib.crc32(f"{shape} {pattern}".encode()), n])
    edges = np.percentile(population.rvs(10**5, generator), PATTERNS[pattern], method="lower")
    draws = population.rvs(repetitions * n, generator).reshape(repetitions, n)
    limits = generator.choice(edges, draws.shape)
    outcomes = []
    for cell in same_size:
        request = cell.request()._replace(censoring="left")
        values, flags = censor(draws, limits, request)
        (lower, upper), _ = fit(
            as_batch(values, axis=1, censored=flags), request, method, Controls()
        )
        answered = ~np.isnan(lower)
        if answered.sum() < 200:
            continue
        covered = successes(population, lower, upper, request)["quantile" in cell.form]
        ratio = math.nan
        if cell.form == "upper":
            plain, _ = fit(as_batch(draws, axis=1), cell.request(), method, Controls())
            ratio = float(np.nanmedian(upper) / np.nanmedian(plain.upper))
        found = int(answered.sum()), float(1 - answered.mean()), float(covered[answered].mean())
        outcomes.append(Outcome(shape, pattern, cell, *found, ratio))
    return outcomes


def grid(
    shapes: Sequence[str], forms: Sequence[str], repetitions: int, method: str | Method = "gibbs"
) -> list[Outcome]:
    return [
        outcome
        for shape, pattern, n in itertools.product(shapes, PATTERNS, SIZES)
        for outcome in simulate(
            shape,
            pattern,
            [Cell(n, *one, form) for one in LEVELS for form in forms],
            repetitions,
            method,
        )
    ]


def report(title: str, outcomes: list[Outcome]) -> None:
    rows = []
    for pattern in PATTERNS:
        chosen = [one for one in outcomes if one.pattern == pattern]
        at_95 = [one for one in chosen if (one.cell.content, one.cell.form) == (0.95, "upper")]
        ratios = [one.over_plain for one in chosen if one.cell.n >= 20 and one.cell.form == "upper"]
        refused = (max(one.refused for one in at_95 if one.cell.n == n) for n in (12, 20, 35))
        rows.append(
            [
                pattern,
                f"{len(chosen):,}",
                min(chosen, key=lambda one: one.margin),
                sum(one.margin < -ALLOWED_SHORTFALL for one in chosen),
                f"{min(ratios):.2f} to {max(ratios):.2f}",
                ", ".join(f"{share:.0%}" for share in refused),
            ]
        )
    header = ["censoring", "cells", "lowest coverage less confidence", "cells under -0.015"]
    show(title, [*header, "median limit over uncensored", "refused at n = 12, 20, 35"], rows)


def report_other_recipes(repetitions: int) -> None:
    methods: dict[str, str | Method] = {"gibbs": "gibbs"}
    for name in ("calibrated", "mle", "kaplan-meier"):
        methods[f"lognormal, {name}"] = caltol.Lognormal(name)
    shapes, cell = ("lognormal(1)", "gamma(2)", "Pareto(2)"), [Cell(20, 0.95, 0.95, "upper")]
    rows = [
        [name]
        + [
            f"{simulate(shape, 'one limit, 60%', cell, repetitions, method)[0].coverage:.3f}"
            for shape in shapes
        ]
        for name, method in methods.items()
    ]
    show("Coverage at n = 20, 60% censored, upper, 0.95/0.95", ["method", *shapes], rows)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--repetitions", type=int, default=4000, help="samples a cell")
    repetitions = parser.parse_args().repetitions
    forms = ("upper", "lower", "content")
    default = grid([*SMOOTH, *ROUNDED], forms, repetitions)
    report("The default", default)
    calibrated = grid(["lognormal(1)"], [*forms, "quantile"], repetitions, "lognormal")
    report("Calibrated lognormal limits, on a lognormal", calibrated)
    report_other_recipes(5 * repetitions)
    misses = sum(one.misses for one in default + calibrated)
    print(f"\nCells that miss a target by over three standard errors: {misses}")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
