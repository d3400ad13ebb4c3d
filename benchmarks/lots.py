"""Measures coverage and width on values in lots, and prints the tables of docs/validation/lots.md.

    python benchmarks/lots.py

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
from scipy import stats

from caltol._inputs.batch import as_batch
from caltol._inputs.request import Controls
from caltol._jobs.coverage_study import InLots, successes
from caltol._jobs.fitting import fit
from coverage_grid import Cell
from shapes import SHAPES, Shape
from tables import show

ALLOWED_SHORTFALL = 0.02
LOT_COUNTS = (3, 5, 10, 50)
LOT_SIZES = ("2", "6", "30", "2 to 20")
CORRELATIONS = (0, 0.2, 0.5, 0.9)
REQUESTS = ((0.9, 0.9, "upper"), (0.9, 0.9, "content"), (0.95, 0.95, "upper"), (0.9, 0.95, "lower"))

# The values within a lot, with their standard deviations.
VALUES = {"normal": 1.0, "t(3)": math.sqrt(3), "lognormal(1)": math.sqrt(math.e * (math.e - 1))}
EFFECTS = {"normal": stats.norm, "uniform": stats.uniform, "logistic": stats.logistic}
APART = {"exponential": stats.expon}


class Design(NamedTuple):
    values: str
    effects: str
    lots: int
    sizes: str
    correlation: float

    def labels(self) -> Any:
        least, _, most = self.sizes.partition(" to ")
        sizes = np.geomspace(int(least), int(most or least), self.lots).round().astype(int)
        return np.arange(self.lots, dtype=np.uint32).repeat(sizes)

    def population(self) -> InLots:
        family = (EFFECTS | APART)[self.effects]
        sd = VALUES[self.values] * math.sqrt(self.correlation / (1 - self.correlation))
        return InLots(SHAPES[self.values], family(scale=max(sd, 1e-9) / family.std()))


class Outcome(NamedTuple):
    design: Design
    cell: Cell
    repetitions: int
    coverage: float  # a refusal is not covered
    distance: float  # the median, from the population's centre if it is symmetric about 0

    @property
    def margin(self) -> float:
        return self.coverage - self.cell.confidence

    @property
    def misses(self) -> bool:
        """By more than three standard errors."""
        error = math.sqrt(self.cell.confidence * (1 - self.cell.confidence) / self.repetitions)
        return self.margin < -ALLOWED_SHORTFALL - 3 * error

    def __str__(self) -> str:
        values, effects, lots, sizes, correlation = self.design
        _, content, confidence, form = self.cell
        return (
            f"{self.margin:+.3f} ({values} values, {effects} effects, {lots} lots of {sizes}, ICC "
            f"{correlation}, {content}/{confidence}, {form})"
        )


def simulate(
    design: Design,
    requests: Sequence[tuple[float, float, str]],
    repetitions: int,
    method: str = "gibbs",
    pooled: bool = False,
) -> list[Outcome]:
    generator = np.random.default_rng(zlib.crc32(repr(design).encode()))
    lots, population = design.labels(), design.population()
    draws = population.rvs(repetitions * len(lots), generator).reshape(repetitions, -1)
    draws += population.effects_of(lots, repetitions, generator)
    batch = as_batch(draws, axis=1, lots=None if pooled else lots)
    # The population's distribution function, tabulated where the limits can tell.
    grid = np.sinh(np.linspace(-6, 6, 3001)) * VALUES[design.values] / 2
    shares = population.cdf(grid)
    table = Shape("", lambda g, n: None, lambda x: np.interp(x, grid, shares))
    outcomes = []
    for one in requests:
        cell = Cell(len(lots), *one)
        request = cell.request().for_marks(batch.marks, "left")
        (lower, upper), _ = fit(batch, request, method, Controls())
        covered = successes(table, lower, upper, request)["quantile" in cell.form]
        distances = {"upper": upper, "lower": -lower}.get(cell.form, (upper - lower) / 2)
        outcomes.append(
            Outcome(
                design, cell, repetitions, float(covered.mean()), float(np.nanmedian(distances))
            )
        )
    return outcomes


def grid(
    values: Sequence[str], effects: Sequence[str], repetitions: int, **options: Any
) -> list[Outcome]:
    designs = itertools.starmap(
        Design, itertools.product(values, effects, LOT_COUNTS, LOT_SIZES, CORRELATIONS)
    )
    distinct = (one for one in designs if one.correlation or one.effects == effects[0])
    return [
        outcome for one in distinct for outcome in simulate(one, REQUESTS, repetitions, **options)
    ]


def coverage_row(name: str, outcomes: list[Outcome]) -> list[object]:
    under = sum(one.margin < -ALLOWED_SHORTFALL for one in outcomes)
    return [name, f"{len(outcomes):,}", min(outcomes, key=lambda one: one.margin), under]


def width_rows(default: list[Outcome], normal: list[Outcome]) -> tuple[list[list[object]], int]:
    """And the number of cells that are too wide."""
    theirs = {(one.design, one.cell): one.distance for one in normal}
    rows: list[list[object]] = []
    misses = 0
    for lots in LOT_COUNTS:
        target = 1.5 if lots >= 10 else 2
        row: list[object] = [lots]
        for form in ("upper", "content"):
            ratios = [
                one.distance / theirs[one.design, one.cell]
                for one in default
                if (one.design, one.cell) in theirs
                and (one.design.lots, *one.cell[1:]) == (lots, 0.9, 0.9, form)
            ]
            misses += sum(ratio > target for ratio in ratios)
            row.append(f"{min(ratios):.2f} to {max(ratios):.2f}")
        rows.append([*row, target])
    return rows, misses


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--repetitions", type=int, default=2000, help="samples a cell")
    repetitions = parser.parse_args().repetitions
    default = grid(list(VALUES), list(EFFECTS), repetitions)
    normal = grid(["normal"], ["normal"], repetitions, method="normal")
    rows = [
        coverage_row(f"default, {lots} lots", [one for one in default if one.design.lots == lots])
        for lots in LOT_COUNTS
    ]
    rows.append(
        coverage_row("default, exponential effects", grid(["normal"], list(APART), repetitions))
    )
    rows.append(
        coverage_row("normal, one side", [one for one in normal if one.cell.form != "content"])
    )
    rows.append(
        coverage_row("normal, two sides", [one for one in normal if one.cell.form == "content"])
    )
    rows.append(
        coverage_row(
            "default, lots ignored", grid(["normal"], ["normal"], repetitions, pooled=True)
        )
    )
    show(
        "Coverage",
        ["method", "cells", "lowest coverage less confidence", "cells under -0.02"],
        rows,
    )
    widths, misses = width_rows(default, normal)
    show(
        "Median distance from the centre, over normal theory's",
        ["lots", "upper", "two-sided", "target"],
        widths,
    )
    misses += sum(one.misses for one in default)
    print(f"\nCells of the default that miss a target: {misses}")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
