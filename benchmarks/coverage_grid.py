"""The cells of the coverage benchmark, and the simulation of each."""

import itertools
import math
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from caltol._inputs.batch import as_batch
from caltol._inputs.request import Controls, Request, make_request
from caltol._jobs.coverage_study import successes
from caltol._jobs.fitting import fit
from caltol._methods.method import Method
from shapes import FURTHER, SHAPES

SIZES = (5, 10, 15, 22, 35, 59, 100, 230, 500, 2000, 10_000, 100_000)
CONTENTS = (0.5, 0.75, 0.9, 0.95, 0.99, 0.999)
CONFIDENCES = (0.8, 0.9, 0.95, 0.99)
FORMS = ("upper", "lower", "content", "quantile", "unequal content", "unequal quantile")


class Cell(NamedTuple):
    n: int
    content: float
    confidence: float
    form: str

    def request(self, transform: str | None = None) -> Request:
        """Unequal tails leave a fifth of the rest below the interval, and four fifths above."""
        if self.form in ("upper", "lower"):
            return make_request(self.content, self.confidence, self.form, transform=transform)
        below = (1 - self.content) / 5
        tails = (below, below + self.content) if "unequal" in self.form else None
        return make_request(
            self.content,
            self.confidence,
            "two-sided",
            coverage=self.form.split()[-1],
            tails=tails,
            transform=transform,
        )


class Outcome(NamedTuple):
    shape: str
    cell: Cell
    repetitions: int
    covered: float  # these three shares of the samples add up to 1
    wrong: float
    refused: float
    mean: float  # of the limit or, for two sides, of the length
    median: float

    @property
    def margin(self) -> float:
        """How far the share that is answered and wrong stays under 1 - confidence."""
        return 1 - self.cell.confidence - self.wrong

    def describe(self) -> str:
        n, content, confidence, form = self.cell
        return f"{1 - self.wrong:.3f} at n = {n:,}, {content}/{confidence}, {form}"

    @property
    def error(self) -> float:
        """The Monte Carlo standard error of a coverage at the confidence."""
        return math.sqrt(self.cell.confidence * (1 - self.cell.confidence) / self.repetitions)


def cells(n: int) -> list[Cell]:
    """Every request for a small n. For a large one, each form at as many levels as time allows."""
    levels = list(itertools.product(CONTENTS, CONFIDENCES))
    each = len(levels) if n <= 500 else 6 if n <= 2000 else 3 if n <= 10_000 else 1
    return [
        Cell(n, *levels[(5 * step + 9 * index) % len(levels)], form)
        for index, form in enumerate(FORMS)
        for step in range(each)
    ]


def simulate(
    shape: str,
    same_size: Sequence[Cell],
    repetitions: int,
    method: str | Method = "gibbs",
    threads: int = 0,
    transform: str | None = None,
) -> list[Outcome]:
    """The cells share their samples, which are seeded by the shape's name and the size."""
    n, population = same_size[0].n, (SHAPES | FURTHER)[shape]
    generator = np.random.default_rng([zlib.crc32(shape.encode()), n])
    limits = np.empty((len(same_size), 2, repetitions))
    step = max(1, 2**22 // n)
    for start in range(0, repetitions, step):
        count = min(step, repetitions - start)
        batch = as_batch(population.rvs(count * n, generator).reshape(count, n), axis=1)
        for index, cell in enumerate(same_size):
            result, _ = fit(
                batch, cell.request(transform), method, Controls(seed=start, threads=threads)
            )
            limits[index, :, start : start + count] = result.lower, result.upper
    outcomes = []
    for cell, (lower, upper) in zip(same_size, limits, strict=True):
        covered = successes(population, lower, upper, cell.request())["quantile" in cell.form]
        sizes = {"upper": upper, "lower": lower}.get(cell.form, upper - lower)[~np.isnan(lower)]
        centre = (
            (float(sizes.mean()), float(np.median(sizes))) if len(sizes) else (math.nan, math.nan)
        )
        outcomes.append(
            Outcome(
                shape,
                cell,
                repetitions,
                float(covered.mean()),
                float((~covered & ~np.isnan(lower)).mean()),
                1 - len(sizes) / repetitions,
                *centre,
            )
        )
    return outcomes
