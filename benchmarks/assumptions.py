"""Measures each choice of assumption, and the notes that doubt the default's.

    python benchmarks/assumptions.py [tails] [notes] [logs] [families]

It prints the tables of docs/validation/assumptions.md, and takes about 10 minutes on two cores.
"""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from scipy import stats

from caltol import Gamma, Gibbs, HansonKoopmans, Pivotal
from caltol._core import Note
from caltol._inputs.batch import as_batch
from caltol._inputs.request import Controls
from caltol._jobs.coverage_study import successes
from caltol._jobs.fitting import fit
from caltol._methods.method import Method
from caltol._results.interval import fit_of
from coverage_grid import Cell, Outcome, simulate
from shapes import SHAPES, lognormal, mixture, population
from tables import parts_parser, show

NORMAL = ["uniform", "normal", "beta(3, 3)"]
SKEWED = ["triangular", "beta(5, 2)"]
LIGHT = [*NORMAL, *SKEWED, "exponential", "gamma(2)", "logistic", "Laplace"]
HEAVY = [*LIGHT, "t(3)", "Pareto(2)", "lognormal, GSD 2", "lognormal, GSD 3"]
EXTREME = [*HEAVY, "Cauchy", "Pareto(1)", "lognormal, GSD 5", "lognormal, GSD 8"]
LEVELS = ((0.75, 0.85), (0.9, 0.9), (0.95, 0.95), (0.99, 0.95))
FORMS = ("upper", "lower", "content", "quantile")
REPETITIONS = 10_000


def grid(
    shapes: Iterable[str],
    method: str | Method,
    sizes: Iterable[int] = (5, 8, 12, 20, 59, 200, 1000),
    forms: Iterable[str] = FORMS,
    repetitions: int = REPETITIONS,
    transform: str | None = None,
) -> list[Outcome]:
    requests = list(itertools.product(LEVELS, forms))
    return [
        outcome
        for n, shape in itertools.product(sizes, shapes)
        for outcome in simulate(
            shape,
            [Cell(n, *levels, form) for levels, form in requests],
            repetitions,
            method,
            transform=transform,
        )
    ]


def lowest(outcomes: Iterable[Outcome]) -> str:
    worst = min(outcomes, key=lambda one: one.margin)
    return f"{worst.margin:+.3f} ({worst.shape}: {worst.describe()})"


def tails() -> None:
    rows = []
    own = [stats.lognorm(np.log(5)), stats.norm()]
    for name, given, shapes in (
        ('`"normal"`', "normal", NORMAL),
        ("the same, on skewed bounded shapes", "normal", SKEWED),
        ('`"light"`', "light", LIGHT),
        ('`"heavy"`', "heavy", HEAVY),
        ('`"extreme"`', "extreme", EXTREME),
        ("`lognorm(log(5))`", own[0], ["lognormal, GSD 5"]),
        ("the same and `norm()`", own, ["lognormal, GSD 5", "lognormal, GSD 2", "normal"]),
    ):
        method = Gibbs(Pivotal(given))
        found = grid(shapes, method)
        width = simulate("normal", [Cell(20, 0.95, 0.95, "content")], REPETITIONS, method)[0]
        exact = simulate("normal", [width.cell], REPETITIONS, "normal")[0]
        wide = simulate("lognormal, GSD 5", [Cell(8, 0.95, 0.95, "upper")], REPETITIONS, method)[0]
        ratio = f"{width.median / exact.median:.2f}"
        rows.append([name, len(found), lowest(found), ratio, f"{wide.covered:.3f}"])
    header = ["tails", "cells", "lowest margin", "width at n = 20, over normal theory's"]
    show("Tails", [*header, "coverage at GSD 5, n = 8"], rows)


def noted(shape: Any, cell: Cell, code: int) -> tuple[Any, Any]:
    """For each of many samples, whether it has the note, and whether its limits are wrong."""
    x = shape.rvs(2 * REPETITIONS * cell.n, np.random.default_rng(cell.n)).reshape(-1, cell.n)
    result, _ = fit(as_batch(x, axis=1), cell.request(), "gibbs", Controls())
    held = successes(shape, result.lower, result.upper, cell.request())[0]
    return fit_of(result).has(code), ~held


def notes() -> None:
    shapes = {f"lognormal, GSD {gsd}": lognormal(gsd) for gsd in (2, 3, 4, 6, 8)}
    shapes |= {"gamma(6)": population(stats.gamma(6)), "exponential": SHAPES["exponential"]}
    show(
        "Share of samples with the note on wide tails; upper, 0.95/0.95",
        ["n", *shapes],
        (
            [n]
            + [
                f"{noted(shape, Cell(n, 0.95, 0.95, 'upper'), Note.wide_tail)[0].mean():.1%}"
                for shape in shapes.values()
            ]
            for n in (8, 12, 30)
        ),
    )
    modes = itertools.product((0.04, 0.07, 0.1, 0.15, 0.25), ((4, 0.5), (6, 1), (10, 1), (5, 2)))
    mixtures = [mixture(share, *mode) for share, mode in modes]
    rows = []
    for cell in (
        Cell(10, 0.75, 0.9, "upper"),
        Cell(22, 0.9, 0.9, "upper"),
        Cell(35, 0.9, 0.9, "upper"),
        Cell(59, 0.95, 0.95, "upper"),
        Cell(230, 0.9, 0.8, "upper"),
        Cell(38, 0.9, 0.9, "content"),
        Cell(100, 0.95, 0.95, "content"),
        Cell(500, 0.9, 0.95, "content"),
    ):
        found = [noted(shape, cell, Note.second_mode) for shape in mixtures]
        rows.append(
            [
                f"n = {cell.n}, {cell.content}/{cell.confidence}, {cell.form}",
                f"{max(wrong.mean() for _, wrong in found):.3f}",
                f"{max((wrong & ~note).mean() for note, wrong in found):.3f}",
                *(
                    f"{noted(SHAPES[name], cell, Note.second_mode)[0].mean():.1%}"
                    for name in ("normal", "normal, rounded to 0.25", "exponential")
                ),
            ]
        )
    header = ["cell", "most misses", "most with no note", "normal noted", "rounded", "exponential"]
    show(f"The note on a second mode, over {len(mixtures)} mixtures", header, rows)


def logs() -> None:
    rows = []
    for shape in (
        "lognormal, GSD 5",
        "gamma(2)",
        "Pareto(2)",
        "two significant figures",
        "whole lognormal",
    ):
        found = grid([shape], "gibbs", (8, 20, 59, 200), transform="log")
        rows.append(
            [
                shape,
                lowest(found).replace(f"{shape}: ", ""),
                f"{max(one.refused for one in found):.1%}",
            ]
        )
    show("The default on logarithms", ["shape", "lowest margin", "most refused"], rows)


def spans(outcomes: list[Outcome]) -> Iterator[str]:
    for form in FORMS:
        margins = [one.margin for one in outcomes if one.cell.form == form]
        yield f"{min(margins):+.3f} to {max(margins):+.3f}" if margins else ""


def families() -> None:
    rows, sizes = [], (5, 12, 30, 100)
    for shape in ("gamma(0.5)", "exponential", "gamma(2)", "gamma(10)"):
        for power in ("kulkarni-powar", "wilson-hilferty", "hawkins-wixley"):
            rows.append([f"gamma, {power}", shape, *spans(grid([shape], Gamma(power), sizes))])
    weibull = grid(["Weibull(0.7)"], "weibull", (3, 8, 30), repetitions=2000)
    rows.append(["weibull", "Weibull(0.7)", *spans(weibull)])
    for shape in ("lognormal, GSD 2", "Weibull(0.7)", "Pareto(2)"):
        found = grid([shape], HansonKoopmans("optimum"), (5, 12, 20), FORMS[:2], transform="log")
        rows.append(["hanson-koopmans, optimum, on logs", shape, *spans(found)])
    show("Families: the range of margins", ["method", "shape", *FORMS], rows)


if __name__ == "__main__":
    parser = parts_parser(__doc__, [tails, notes, logs, families])
    for part in parser.parse_args().parts:
        part()
