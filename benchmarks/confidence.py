"""Measures the default method's coverage, and prints the tables of docs/validation/default.md.

    python benchmarks/confidence.py --plot docs/images/coverage.png --cells cells.csv

It takes about an hour on two cores, half of it above n = 2,000.
The exit status is 1 if a cell misses its target.
"""

import argparse
import csv
import operator
import os
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import special

from caltol import Wilks, compare
from caltol._present.progress import progress_bar
from coverage_grid import SIZES, Cell, Outcome, cells, simulate
from shapes import LUMPED, OTHER, OUTSIDE, REFERENCE, SHAPES, TIED, UNEVEN
from tables import show

ALLOWED_SHORTFALL = 0.015
ALLOWED_REFUSALS = 0.02  # from n = 10 up
ALLOWED_EXCESS = 0.02  # on continuous shapes, from n (1 - content) = 20 up


margin = operator.attrgetter("margin")
describe = Outcome.describe


def beyond(outcome: Outcome) -> float:
    return round(outcome.cell.n * (1 - outcome.cell.content), 6)


def family(outcome: Outcome) -> str:
    return SHAPES[outcome.shape].family


def run_grid(sizes: Sequence[int], repetitions: int) -> list[Outcome]:
    jobs = [(shape, cells(n)) for n in sizes for shape in SHAPES]
    outcomes: list[Outcome] = []
    with ThreadPoolExecutor(os.cpu_count()) as pool, progress_bar("grid") as progress:
        for done, found in enumerate(
            pool.map(lambda job: simulate(job[0], job[1], repetitions, threads=1), jobs), 1
        ):
            outcomes += found
            progress(done / len(jobs))
    return outcomes


def report_inside(outcomes: list[Outcome]) -> int:
    """Returns the number of cells that miss a target by more than three standard errors."""
    rows, misses = [], 0
    for name in (REFERENCE, OTHER, TIED, UNEVEN):
        chosen = [one for one in outcomes if family(one) == name]
        ample = [one for one in chosen if beyond(one) >= 20 and name in (REFERENCE, OTHER)]
        misses += sum(margin(one) < -ALLOWED_SHORTFALL - 3 * one.error for one in chosen)
        misses += sum(margin(one) > ALLOWED_EXCESS + 3 * one.error for one in ample)
        refused = max(one.refused for one in chosen if one.cell.n >= 10)
        misses += refused > ALLOWED_REFUSALS
        worst = min(chosen, key=margin)
        rows.append(
            [
                name,
                f"{len(chosen):,}",
                f"{margin(worst):+.4f} ({worst.shape}: {describe(worst)})",
                sum(margin(one) < -ALLOWED_SHORTFALL for one in chosen),
                f"{min(map(margin, ample)):+.4f} to {max(map(margin, ample)):+.4f}"
                if ample
                else "",
                sum(margin(one) > ALLOWED_EXCESS for one in ample) if ample else "",
                f"{max(one.refused for one in chosen):.1%}; {refused:.1%}",
            ]
        )
    header = [
        "shapes",
        "cells",
        "lowest margin",
        "cells under -0.015",
        "range from n(1 - content) = 20 up",
        "cells over +0.02",
        "most refused; from n = 10 up",
    ]
    show("Inside the assumption", header, rows)
    print(f"\nCells that miss a target by over three standard errors: {misses}")
    return misses


def report_outside(outcomes: list[Outcome]) -> None:
    rows = []
    for name in (name for name, shape in SHAPES.items() if shape.family in (OUTSIDE, LUMPED)):
        chosen = [one for one in outcomes if one.shape == name]
        rows.append(
            [
                name,
                f"{np.mean([margin(one) < -ALLOWED_SHORTFALL for one in chosen]):.0%}",
                describe(min(chosen, key=margin)),
                describe(min((one for one in chosen if beyond(one) >= 10), key=margin)),
                f"{np.mean([one.refused for one in chosen]):.0%}",
            ]
        )
    header = [
        "shape",
        "cells under -0.015",
        "worst",
        "worst from n(1 - content) = 10 up",
        "refused",
    ]
    show("Outside the assumption", header, rows)


def report_depth(outcomes: list[Outcome]) -> None:
    at_95 = [one for one in outcomes if one.cell.confidence == 0.95 and one.cell.content >= 0.9]
    rows = []
    for low, high in ((0, 0.1), (0.1, 0.25), (0.25, 1), (1, 3), (3, 20)):
        chosen = [one for one in at_95 if low <= beyond(one) < high]
        ratios = [
            one.median / special.ndtri(one.cell.content)
            for one in chosen
            if (one.shape, one.cell.form) == ("normal", "upper")
        ]
        cauchy = min(one.covered for one in chosen if one.shape == "Cauchy")
        rows.append(
            [f"{low} to {high}", f"{min(ratios):.1f} to {max(ratios):.1f}", f"{cauchy:.2f}"]
        )
    header = [
        "n(1 - content)",
        "normal: median upper limit over the true quantile",
        "Cauchy: lowest coverage",
    ]
    show("Extrapolation, at confidence 0.95", header, rows)


def report_high_confidence(repetitions: int) -> None:
    inside = ["uniform", "normal", "t(3)", "Pareto(2)", "lognormal(1)", "Poisson(4)"]
    rows = []
    for n, content, form in ((20, 0.95, "upper"), (25, 0.95, "content"), (100, 0.75, "lower")):
        same_size = [Cell(n, content, confidence, form) for confidence in (0.999, 0.9999)]
        found = np.array(
            [[one.covered for one in simulate(shape, same_size, repetitions)] for shape in inside]
        )
        rows.append(
            [f"n = {n}, content {content}, {form}", *(f"{low:.5f}" for low in found.min(axis=0))]
        )
    show(
        f"Lowest coverage over {', '.join(inside)}; {repetitions:,} samples",
        ["cell", "0.999", "0.9999"],
        rows,
    )


def report_width(repetitions: int) -> None:
    rows = []
    for n, content, normal, pareto in (
        (22, 0.9, 2.02, 6.5),
        (45, 0.95, 2.31, 9.4),
        (230, 0.99, 2.87, 21),
    ):
        row = [f"n = {n}, content {content}"]
        for shape, target in (("normal", normal), ("Pareto(2)", pareto)):
            ours, wilks = (
                simulate(shape, [Cell(n, content, 0.9, "upper")], repetitions, method)[0]
                for method in ("gibbs", "wilks")
            )
            row += [f"{ours.mean:.2f} (target {target})", f"{wilks.mean:.2f}"]
        rows.append(row)
    show(
        f"Mean upper limit at confidence 0.90; {repetitions:,} samples",
        ["cell", "normal", "Wilks", "Pareto(2)", "Wilks"],
        rows,
    )


def report_monotony(samples: int) -> None:
    paths = {
        "content, 0.5 to 0.998 in 40 steps": [
            (content, 0.9) for content in 1 - np.geomspace(0.5, 0.002, 40)
        ],
        "confidence, 0.80 to 0.99 in 20 steps": [
            (0.9, level) for level in np.linspace(0.8, 0.99, 20)
        ],
    }
    generator = np.random.default_rng(0)
    data = [
        SHAPES[shape].rvs(n * samples, generator).reshape(n, samples)
        for shape in ("normal", "Pareto(2)")
        for n in (10, 25, 100, 300)
    ]
    rows = []
    for name, path in paths.items():
        falls = []
        for x in data:
            limits = np.array(
                [
                    compare(x, *levels, side="upper", methods="gibbs")["gibbs"].upper
                    for levels in path
                ]
            )
            highest = np.maximum.accumulate(limits)
            falls.append(((highest - limits) / (highest - x.min(axis=0))).max(axis=0))
        rows.append([name, f"{np.mean(np.array(falls) > 0):.2%}", f"{np.max(falls):.2%}"])
    show(
        "Upper limits as the request grows",
        ["path", "samples whose limit ever falls", "largest fall, of the limit less the minimum"],
        rows,
    )


def plot_against_n(path: Path, repetitions: int) -> None:
    sizes = (10, 15, 20, 30, 45, 59, 80, 120, 200, 400, 1000)
    methods: dict[str, str | Wilks] = {
        "gibbs (default)": "gibbs",
        "gibbs-bootstrap": "gibbs-bootstrap",
        "young-mathew": "young-mathew",
        "wilks (from n = 59)": "wilks",
    }
    figure = Figure(figsize=(9, 3.9), layout="constrained")
    axes = figure.subplots(1, 2, sharey=True)
    for ax, shape in zip(axes, ("normal", "lognormal(1)"), strict=True):
        for (name, method), marker in zip(methods.items(), "osv^", strict=True):
            found = [
                simulate(shape, [Cell(n, 0.95, 0.95, "upper")], repetitions, method)[0]
                for n in sizes
            ]
            ax.plot(
                sizes,
                [np.nan if one.refused == 1 else one.covered for one in found],
                marker=marker,
                markersize=4,
                label=name,
            )
        ax.axhline(0.95, color="black", linestyle="--", linewidth=0.8, label="stated confidence")
        ax.set(xscale="log", xlabel="sample size", title=f"{shape}: upper limit, 0.95/0.95")
        ax.set_xticks([10, 20, 59, 200, 1000], ["10", "20", "59", "200", "1,000"])
        ax.spines[["top", "right"]].set_visible(False)
    axes[0].set_ylabel("coverage")
    axes[1].legend(frameon=False, loc="lower right")
    figure.savefig(path, dpi=110)


def save_cells(path: Path, outcomes: list[Outcome]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["shape", *Cell._fields, *Outcome._fields[2:]])
        writer.writerows([one.shape, *one.cell, *one[2:]] for one in outcomes)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--repetitions", type=int, default=10_000, help="samples a cell")
    parser.add_argument("--plot", type=Path, help="draw coverage against n into this file")
    parser.add_argument("--cells", type=Path, help="write every cell to this CSV file")
    parser.add_argument("--largest", type=int, default=SIZES[-1], help="leave out larger samples")
    arguments = parser.parse_args()
    outcomes = run_grid([n for n in SIZES if n <= arguments.largest], arguments.repetitions)
    if arguments.cells:
        save_cells(arguments.cells, outcomes)
    misses = report_inside(outcomes)
    report_outside(outcomes)
    report_depth(outcomes)
    report_high_confidence(100 * arguments.repetitions)
    report_width(100 * arguments.repetitions)
    report_monotony(arguments.repetitions // 5)
    if arguments.plot:
        plot_against_n(arguments.plot, arguments.repetitions)
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
